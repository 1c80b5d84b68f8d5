package wire

import (
	"math"
	"regexp"
	"time"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
)

// The operations that a request can ask for.
const (
	OpEval           = "eval"
	OpBytecode       = "bytecode"
	OpClose          = "close"
	OpAuthentication = "authentication"
)

// The processors that a request can name. A script outside a session names none.
const (
	ProcessorTraversal = "traversal"
	ProcessorSession   = "session"
)

// A Request is a message from a client. An argument that it does not have is zero, and one that is not listed
// here is ignored.
type Request struct {
	ID        uuid.UUID
	Op        string
	Processor string

	// Gremlin is a string that holds a script, or a program.
	Gremlin  gremlin.Arg
	Bindings []Binding
	Language string
	// Aliases maps each name that the query uses for a traversal source to the server's name for it.
	Aliases graph.Value

	Session string
	// ManageTransaction asks to commit after this request, although it belongs to a session.
	ManageTransaction bool
	// SASL is the answer to a challenge, in base64.
	SASL string

	Options

	// Dates makes encoding write times as [Style.Dates] does, for a server older than 3.8.
	Dates bool
	// HasElements is set by decoding if a vertex, an edge or a property is among the arguments or bindings.
	HasElements bool
}

// A Binding gives a script's variable its value.
type Binding struct {
	Name  string
	Value gremlin.Arg
}

// Options say how to run a request. Drivers send them as arguments, as settings of OptionsStrategy, or as both.
type Options struct {
	BatchSize int
	Timeout   time.Duration
	// TokensOnly leaves the properties out of elements.
	TokensOnly bool
}

// Set takes an option by its name on the wire. It ignores other names, and values that make no sense.
func (o *Options) Set(name string, v graph.Value) {
	switch name {
	case "batchSize":
		o.BatchSize = int(wholeNumber(v, math.MaxInt32))
	case "evaluationTimeout", "scriptEvaluationTimeout":
		o.Timeout = time.Duration(wholeNumber(v, math.MaxInt32)) * time.Millisecond
	case "materializeProperties":
		o.TokensOnly = v.Text() == "tokens"
	}
}

// SetFrom takes the options that a program starts with, from with(name, value) or from OptionsStrategy.
func (o *Options) SetFrom(p gremlin.Program) {
	for _, step := range p.Steps[:sourceLength(p)] {
		if step.Name == "with" && len(step.Args) == 2 {
			o.Set(step.Args[0].Value().Text(), step.Args[1].Value())
		}
		for _, arg := range step.Args {
			if strategy := arg.Strategy(); strategy.Name == "OptionsStrategy" {
				for _, setting := range strategy.Settings {
					o.Set(setting.Name, setting.Arg.Value())
				}
			}
		}
	}
}

// wholeNumber reads a number of any kind, since drivers differ in which they send, as one from 0 to most.
func wholeNumber(v graph.Value, most float64) int64 {
	if f := v.Float(); f > 0 {
		return int64(min(f, most))
	}
	return 0
}

// An argReader is a reader of any format, placed at a value.
type argReader interface {
	// arg reads the value.
	arg() gremlin.Arg
	// fields reads a map with strings as keys, or null. It calls read for each key, placed at its value.
	fields(read func(name string))
}

// readArg reads one of the request's arguments.
func (q *Request) readArg(name string, r argReader) {
	if name == "bindings" {
		r.fields(func(name string) { q.Bindings = append(q.Bindings, Binding{name, r.arg()}) })
		return
	}
	switch arg := r.arg(); name {
	case "gremlin":
		q.Gremlin = arg
	case "language":
		q.Language = arg.Value().Text()
	case "aliases":
		q.Aliases = arg.Value()
	case "session":
		if !arg.Value().IsNull() {
			q.Session = arg.Value().String()
		}
	case "manageTransaction":
		q.ManageTransaction = arg.Value().Bool()
	case "sasl":
		q.SASL = arg.Value().String() // which is base64 for bytes too
	default:
		q.Set(name, arg.Value())
	}
}

// args lists the arguments that the request has, without its bindings.
func (q *Request) args() []Binding {
	args := make([]Binding, 0, 4)
	if q.Gremlin.Kind() != gremlin.ArgValue || !q.Gremlin.Value().IsNull() {
		args = append(args, Binding{"gremlin", q.Gremlin})
	}
	add := func(given bool, name string, v graph.Value) {
		if given {
			args = append(args, Binding{name, gremlin.ValueArg(v)})
		}
	}
	add(q.Language != "", "language", graph.String(q.Language))
	add(!q.Aliases.IsNull(), "aliases", q.Aliases)
	add(q.Session != "", "session", graph.String(q.Session))
	add(q.ManageTransaction, "manageTransaction", graph.Bool(true))
	add(q.SASL != "", "sasl", graph.String(q.SASL))
	add(q.BatchSize > 0, "batchSize", graph.Int32(int32(min(q.BatchSize, math.MaxInt32))))
	add(q.Timeout > 0, "evaluationTimeout", graph.Int64(max(q.Timeout.Milliseconds(), 1)))
	add(q.TokensOnly, "materializeProperties", graph.String("tokens"))
	return args
}

// AppendRequest appends a request, without the prefix of [Format.AppendPrefix]. Elements go as references.
func (f Format) AppendRequest(b []byte, q *Request) ([]byte, error) {
	out := output{buf: b, style: Style{TokensOnly: true, Dates: q.Dates}}
	if f.IsJSON() {
		(&jsonWriter{&out, f}).request(q)
	} else {
		binaryWriter{&out}.request(q)
	}
	return out.buf, out.err
}

// DecodeRequest reads a request, which keeps no part of the message. After an error only its ID is of use, and
// that is zero if it could not be read.
//
// In GraphSON it also reads the body of an HTTP request, in which a script and its arguments stand at the top:
// {"gremlin": "g.V(x)", "bindings": {"x": 1}}.
func (f Format) DecodeRequest(message []byte, limits Limits) (*Request, error) {
	q := new(Request)
	r, d := f.newReader(message, limits)
	d.run(func() {
		*q = Request{HasElements: d.elements != nil}
		r.request(q)
	})
	if d.err != nil && q.ID == uuid.Nil {
		q.ID = f.PeekID(message)
	}
	return q, d.err
}

var requestIDInJSON = regexp.MustCompile(`"requestId"\s*:\s*(?:\{[^{}]*?"@value"\s*:\s*)?"([[:xdigit:]-]{36})"`)

// PeekID returns the ID of a request that is cut short or otherwise unreadable, or zero if it is not near the start.
func (f Format) PeekID(message []byte) (id uuid.UUID) {
	const nearStart = 4 << 10
	if !f.IsJSON() {
		if len(message) > len(id) && message[0] == binaryVersion {
			copy(id[:], message[1:])
		}
	} else if match := requestIDInJSON.FindSubmatch(message[:min(len(message), nearStart)]); match != nil {
		id, _ = uuid.ParseBytes(match[1])
	}
	return id
}
