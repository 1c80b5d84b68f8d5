package wire

import (
	"strconv"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
)

func (w *jsonWriter) request(q *Request) {
	w.raw(`{"requestId":`)
	w.string(q.ID.String())
	w.raw(`,"op":`)
	w.string(q.Op)
	w.raw(`,"processor":`)
	w.string(q.Processor)
	w.raw(`,"args":`)
	args := q.args()
	bindingsAt := len(args)
	if len(q.Bindings) > 0 {
		args = append(args, Binding{Name: "bindings"})
	}
	w.entries(len(args), nameOf(args), func(i int) {
		if i == bindingsAt {
			w.entries(len(q.Bindings), nameOf(q.Bindings), func(i int) { w.arg(q.Bindings[i].Value) })
		} else {
			w.arg(args[i].Value)
		}
	})
	w.raw("}")
}

func nameOf(fields []Binding) func(int) graph.Value {
	return func(i int) graph.Value { return graph.String(fields[i].Name) }
}

func (w *jsonWriter) response(header Header, hasRows bool, rows []byte) {
	w.raw(`{"requestId":`)
	if header.ID == uuid.Nil {
		w.raw("null")
	} else {
		w.string(header.ID.String())
	}
	w.raw(`,"status":{"message":`)
	w.string(header.Message)
	w.raw(`,"code":`)
	w.buf = strconv.AppendInt(w.buf, int64(header.Status), 10)
	w.raw(`,"attributes":`)
	w.value(header.Attributes)
	w.raw(`},"result":{"data":`)
	if hasRows {
		w.openArray("g:List")
		w.buf = append(w.buf, rows...)
		w.closeArray()
	} else {
		w.raw("null")
	}
	w.raw(`,"meta":`)
	w.value(noAttributes)
	w.raw("}}")
}

func (w *jsonWriter) traverser(bulk int64, writeValue func()) {
	w.open("g:Traverser")
	w.raw(`{"bulk":`)
	w.integer("g:Int64", bulk)
	w.raw(`,"value":`)
	writeValue()
	w.closeElement()
}

func (w *jsonWriter) arg(arg gremlin.Arg) {
	if arg.Kind() != gremlin.ArgValue && !w.format.hasTypes() {
		w.unsupported("a %s in GraphSON without types", arg.Kind())
		return
	}
	switch arg.Kind() {
	case gremlin.ArgValue:
		w.value(arg.Value())
	case gremlin.ArgPredicate:
		w.test(arg.Predicate())
	case gremlin.ArgProgram:
		p := arg.Program()
		n := sourceLength(p)
		w.bytecode(p.Steps[:n], p.Steps[n:])
	case gremlin.ArgStrategy:
		w.strategy(arg.Strategy())
	default:
		w.unsupported("a %s in bytecode", arg.Kind())
	}
}

func (w *jsonWriter) strategy(strategy gremlin.Strategy) {
	w.open("g:" + strategy.Name)
	w.raw(`{"fqcn":`)
	w.string(strategyClass(strategy.Name))
	w.raw(`,"conf":{`)
	for i, setting := range strategy.Settings {
		w.separate(i)
		w.string(setting.Name)
		w.raw(":")
		w.arg(setting.Arg)
	}
	w.raw("}")
	w.closeElement()
}

func (w *jsonWriter) bytecode(source, steps []gremlin.Step) {
	w.open("g:Bytecode")
	w.raw("{")
	if len(source) > 0 {
		w.raw(`"source":`)
		w.instructions(source)
	}
	if len(steps) > 0 {
		w.separate(len(source))
		w.raw(`"step":`)
		w.instructions(steps)
	}
	w.closeElement()
}

func (w *jsonWriter) instructions(steps []gremlin.Step) {
	w.raw("[")
	for i, step := range steps {
		w.separate(i)
		w.raw("[")
		w.string(step.Name)
		for _, arg := range step.Args {
			w.raw(",")
			if step.Name == "withoutStrategies" && arg.Kind() == gremlin.ArgStrategy {
				w.typedString("g:Class", strategyClass(arg.Strategy().Name))
			} else {
				w.arg(arg)
			}
		}
		w.raw("]")
	}
	w.raw("]")
}

func (w *jsonWriter) test(predicate funcs.Predicate) {
	p := w.predicate(predicate)
	if p.isText {
		w.open("g:TextP")
	} else {
		w.open("g:P")
	}
	w.raw(`{"predicate":`)
	w.string(p.name)
	w.raw(`,"value":`)
	switch {
	case p.name == "not":
		w.test(p.parts[0])
	case isConnective(p.name):
		w.raw("[")
		for i, part := range p.parts {
			w.separate(i)
			w.test(part)
		}
		w.raw("]")
	case takesSeveral(p.name) || len(p.operands) != 1:
		w.value(graph.List(p.operands...))
	default:
		w.value(p.operands[0])
	}
	w.closeElement()
}
