package wire

import (
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
)

// root returns the object that is the message.
func (r *jsonReader) root() node {
	if r.first(0) != '{' {
		r.expected("an object", 0)
	}
	if r.err != nil {
		return absent
	}
	return r.content(0)
}

func (r *jsonReader) request(q *Request) {
	message := r.root()
	if id := r.content(r.field(message, "requestId")); r.first(id) != 'n' {
		q.ID = r.uuid(id)
	}
	q.Op = r.string(r.field(message, "op"))
	q.Processor = r.string(r.field(message, "processor"))
	r.at = r.field(message, "args")
	if q.Op == "" && r.at == absent {
		q.Op, r.at = OpEval, message
	}
	r.fields(func(name string) {
		if name == "query" { // as Graph Explorer calls it
			name = "gremlin"
		}
		q.readArg(name, r)
	})
}

func (r *jsonReader) response(response *Response) {
	message := r.root()
	if id := r.content(r.field(message, "requestId")); r.first(id) != 'n' {
		response.ID = r.uuid(id)
	}
	status := r.field(message, "status")
	response.Status = Status(r.integer(r.content(r.field(status, "code")), 32))
	response.Message = r.string(r.field(status, "message"))
	response.Attributes = r.value(r.field(status, "attributes"))
	data := r.field(r.field(message, "result"), "data")
	if typeName, list := r.typed(data); r.first(list) == '[' && (typeName == "" || typeName == "g:List") {
		for item := range r.children(list) {
			if r.err == nil {
				response.Rows = append(response.Rows, r.resultRow(item))
			}
		}
	} else if r.first(data) != 'n' {
		response.Rows = []Row{r.resultRow(data)}
	}
}

func (r *jsonReader) resultRow(n node) Row {
	typeName, traverser := r.typed(n)
	if typeName != "g:Traverser" {
		return Row{r.value(n), 1}
	}
	return r.row(r.value(r.field(traverser, "value")), r.integer(r.content(r.field(traverser, "bulk")), 64))
}

func (r *jsonReader) fields(read func(name string)) {
	r.entries(r.content(r.at), func(key, value node) {
		r.at = value
		read(r.string(key))
	})
}

func (r *jsonReader) arg() gremlin.Arg { return r.argAt(r.at) }

// isArgType reports whether a type may be more than a value.
func isArgType(typeName string) bool {
	switch typeName {
	case "g:Bytecode", "g:P", "g:TextP", "g:Binding":
		return true
	}
	return strings.HasSuffix(typeName, "Strategy")
}

func (r *jsonReader) argAt(n node) gremlin.Arg {
	typeName, content := r.typed(n)
	if !r.spend(argCost) || !isArgType(typeName) {
		return gremlin.ValueArg(r.value(n))
	}
	defer r.leave()
	if !r.enter() {
		return gremlin.Arg{}
	}
	switch typeName {
	case "g:Bytecode":
		return bytecodeArg(r.instructions(r.field(content, "source")), r.instructions(r.field(content, "step")))
	case "g:Binding":
		return r.argAt(r.field(content, "value"))
	case "g:P", "g:TextP":
		return r.predicate(r.string(r.field(content, "predicate")), r.field(content, "value"))
	}
	// Since 3.8 the settings stand under "conf", beside the name of the class.
	r.at = content
	if r.field(content, "fqcn") != absent || r.field(content, "conf") != absent {
		r.at = r.field(content, "conf")
	}
	name := typeName[strings.IndexByte(typeName, ':')+1:]
	return gremlin.StrategyArg(gremlin.Strategy{Name: name, Settings: readSettings(r)})
}

// instructions reads arrays that each hold a name and its arguments.
func (r *jsonReader) instructions(n node) (steps []gremlin.Step) {
	if r.first(n) == 'n' {
		return nil
	}
	for instruction := range r.children(r.array(r.content(n))) {
		if !r.spend(argCost) {
			break
		}
		parts := slices.Collect(r.children(r.array(r.content(instruction))))
		if len(parts) == 0 {
			r.malformed("an instruction has no name")
			break
		}
		steps = append(steps, gremlin.Step{Name: r.string(parts[0]), Args: r.args(parts[1:])})
	}
	return steps
}

func (r *jsonReader) args(nodes []node) (args []gremlin.Arg) {
	for i := 0; i < len(nodes) && r.err == nil; i++ {
		args = append(args, r.argAt(nodes[i]))
	}
	return args
}

// takesSeveral reports whether a predicate's "value" is a list of its operands, and not its one operand.
func takesSeveral(name string) bool {
	switch name {
	case "between", "inside", "outside", "within", "without":
		return true
	}
	return false
}

func (r *jsonReader) predicate(name string, operand node) gremlin.Arg {
	if isConnective(name) {
		parts := []node{operand}
		if list := r.content(operand); r.first(list) == '[' {
			parts = slices.Collect(r.children(list))
		}
		return r.connect(name, r.args(parts))
	}
	v := r.value(operand)
	if takesSeveral(name) && (v.Kind() == graph.KindList || v.Kind() == graph.KindSet) {
		return r.test(name, slices.Collect(v.Items()))
	}
	return r.test(name, []graph.Value{v})
}
