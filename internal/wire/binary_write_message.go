package wire

import (
	"github.com/google/uuid"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
)

func (w binaryWriter) request(q *Request) {
	w.bytes(binaryVersion)
	w.bytes(q.ID[:]...)
	w.string(q.Op)
	w.string(q.Processor)
	args := q.args()
	if len(q.Bindings) == 0 {
		w.length(len(args))
		w.fields(args)
		return
	}
	w.length(len(args) + 1)
	w.fields(args)
	w.value(graph.String("bindings"))
	w.head(typeMap)
	w.length(len(q.Bindings))
	w.fields(q.Bindings)
}

func (w binaryWriter) fields(fields []Binding) {
	for _, field := range fields {
		w.value(graph.String(field.Name))
		w.arg(field.Value)
	}
}

func (w binaryWriter) response(header Header, hasRows bool, count int, rows []byte) {
	w.bytes(binaryVersion)
	if header.ID == uuid.Nil {
		w.bytes(flagNull)
	} else {
		w.bytes(flagValue)
		w.bytes(header.ID[:]...)
	}
	w.int32(int32(header.Status))
	w.bytes(flagValue)
	w.string(header.Message)
	w.bareMap(header.Attributes)
	w.length(0) // the result's meta
	if !hasRows {
		w.null()
		return
	}
	w.head(typeList)
	w.length(count)
	w.bytes(rows...)
}

// traverserHead writes a traverser up to its value.
func (w binaryWriter) traverserHead(bulk int64) {
	w.head(typeTraverser)
	w.int64(bulk)
}

func (w binaryWriter) arg(arg gremlin.Arg) {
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
		strategy := arg.Strategy()
		w.head(typeStrategy)
		w.string(strategyClass(strategy.Name))
		w.length(len(strategy.Settings))
		w.fields(settingFields(strategy))
	default:
		w.unsupported("a %s in bytecode", arg.Kind())
	}
}

func settingFields(strategy gremlin.Strategy) (fields []Binding) {
	for _, setting := range strategy.Settings {
		fields = append(fields, Binding{setting.Name, setting.Arg})
	}
	return fields
}

func (w binaryWriter) bytecode(source, steps []gremlin.Step) {
	w.head(typeBytecode)
	w.instructions(steps)
	w.instructions(source)
}

func (w binaryWriter) instructions(steps []gremlin.Step) {
	w.length(len(steps))
	for _, step := range steps {
		w.string(step.Name)
		w.length(len(step.Args))
		for _, arg := range step.Args {
			if step.Name == "withoutStrategies" && arg.Kind() == gremlin.ArgStrategy {
				w.head(typeClass)
				w.string(strategyClass(arg.Strategy().Name))
			} else {
				w.arg(arg)
			}
		}
	}
}

func (w binaryWriter) test(predicate funcs.Predicate) {
	p := w.predicate(predicate)
	if p.isText {
		w.head(typeTextP)
	} else {
		w.head(typeP)
	}
	w.string(p.name)
	w.length(len(p.parts) + len(p.operands))
	for _, part := range p.parts {
		w.test(part)
	}
	for _, operand := range p.operands {
		w.value(operand)
	}
}
