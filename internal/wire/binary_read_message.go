package wire

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
)

// start reads the first byte of the message.
func (r *binaryReader) start() {
	r.at = 0
	if version := r.byte(); version != binaryVersion {
		r.malformed("GraphBinary 1 starts with the byte %#02x, not %#02x", binaryVersion, version)
	}
}

func (r *binaryReader) request(q *Request) {
	r.start()
	q.ID = r.uuid()
	q.Op = r.string()
	q.Processor = r.string()
	r.bareFields(func(name string) { q.readArg(name, r) })
	r.end()
}

func (r *binaryReader) response(response *Response) {
	r.start()
	if r.present() {
		response.ID = r.uuid()
	}
	response.Status = Status(r.int32())
	if r.present() {
		response.Message = r.string()
	}
	response.Attributes = r.bareMap()
	r.bareMap() // the result's meta, which TinkerPop leaves empty
	if r.peek() != typeList {
		if v := r.value(); !v.IsNull() {
			response.Rows = []Row{{v, 1}}
		}
	} else if r.expect(typeList, "a list") {
		r.each(valueCost, func() { response.Rows = append(response.Rows, r.resultRow()) })
	}
	r.end()
}

func (r *binaryReader) resultRow() Row {
	if r.peek() != typeTraverser {
		return Row{r.value(), 1}
	}
	if !r.expect(typeTraverser, "a traverser") {
		return Row{Bulk: 1}
	}
	bulk := r.int64()
	return r.row(r.value(), bulk)
}

func (r *binaryReader) end() {
	if r.at < len(r.message) {
		r.malformed("%d bytes follow its end", len(r.message)-r.at)
	}
}

func (r *binaryReader) fields(read func(name string)) {
	if r.expect(typeMap, "a map") {
		r.bareFields(read)
	}
}

func (r *binaryReader) bareFields(read func(name string)) {
	r.each(argCost, func() {
		name := r.value()
		if name.Kind() != graph.KindString {
			r.malformed("the name of an argument, a binding or a setting is a %s, not a string", name.Kind())
		}
		read(name.Text())
	})
}

func (r *binaryReader) arg() gremlin.Arg {
	code := r.peek()
	switch code {
	case typeBytecode, typeP, typeTextP, typeStrategy, typeBinding:
	default:
		return gremlin.ValueArg(r.value())
	}
	defer r.leave()
	r.byte()
	if !r.enter() || !r.present() {
		return gremlin.Arg{}
	}
	switch code {
	case typeBytecode:
		steps := r.instructions()
		return bytecodeArg(r.instructions(), steps)
	case typeStrategy:
		return gremlin.StrategyArg(gremlin.Strategy{Name: simpleName(r.string()), Settings: readSettings(bareMapReader{r})})
	case typeBinding:
		r.string() // its name, which only a cache of scripts has use for
		return r.arg()
	}
	name := r.string()
	if isConnective(name) {
		return r.connect(name, r.args())
	}
	return r.test(name, r.values())
}

// A bareMapReader is placed at a map that has no type before it.
type bareMapReader struct{ *binaryReader }

func (r bareMapReader) fields(read func(name string)) { r.bareFields(read) }

func (r *binaryReader) args() (args []gremlin.Arg) {
	r.each(argCost, func() { args = append(args, r.arg()) })
	return args
}

func (r *binaryReader) instructions() (steps []gremlin.Step) {
	r.each(argCost, func() { steps = append(steps, gremlin.Step{Name: r.string(), Args: r.args()}) })
	return steps
}
