package wire

import (
	"context"
	"errors"
	"math/big"
	"slices"
	"time"

	"github.com/cockroachdb/apd/v3"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
)

// A decoder builds the values that the reader of a format has found the parts of.
type decoder struct {
	budget
	elements *graph.Graph // holds the message's elements; nil unless it has any
}

// A messageReader reads one message in one format.
type messageReader interface {
	request(*Request)
	response(*Response)
}

func (f Format) newReader(message []byte, limits Limits) (messageReader, *decoder) {
	if f.IsJSON() {
		r := &jsonReader{decoder: decoder{budget: newBudget(limits)}}
		r.index(message)
		return r, &r.decoder
	}
	r := &binaryReader{decoder: decoder{budget: newBudget(limits)}, message: message}
	return r, &r.decoder
}

// errNeedsGraph ends a first reading of a message at its first element.
var errNeedsGraph = errors.New("the message has elements")

// run calls read, which must start from the beginning of the message. Most messages have no elements, and need
// no graph. One that has is read again inside a transaction, whose commit makes the elements read-only, and so
// safe to share between goroutines.
func (d *decoder) run(read func()) {
	spent := d.spent
	read()
	if !errors.Is(d.err, errNeedsGraph) {
		return
	}
	d.err, d.spent = nil, spent
	d.err = graph.NewStore(graph.StoreOptions{}).Update(context.Background(), func(g *graph.Graph) error {
		d.elements = g
		read()
		return d.err
	})
}

// literal returns the value of an argument that stands where only a value can.
func (d *decoder) literal(arg gremlin.Arg) graph.Value {
	if arg.Kind() != gremlin.ArgValue {
		d.unsupported("a %s inside a collection or a predicate", arg.Kind())
	}
	return arg.Value()
}

func (d *decoder) refuseLambda() {
	d.unsupported("a lambda; write it with steps, such as filter(), map(), by() or math()")
}

func (d *decoder) refuseType(name string) { d.unsupported("a value of the type %.60s", name) }

// repeat appends an item of a BulkSet as often as it occurs.
func (d *decoder) repeat(items []graph.Value, v graph.Value, bulk int64) []graph.Value {
	const mostBulk = 1 << 31 // so that the cost below cannot overflow
	if bulk < 0 {
		d.malformed("a bulk is negative")
	}
	// The copies share their memory, but each is hashed, compared and written out by itself.
	if d.spend(min(bulk, mostBulk) * (valueCost + min(v.Footprint().Bytes, mostBulk))) {
		for range bulk {
			items = append(items, v)
		}
	}
	return items
}

func (d *decoder) row(v graph.Value, bulk int64) Row {
	if bulk < 0 {
		d.malformed("a bulk is negative")
	}
	return Row{v, bulk}
}

// path joins a list of sets of marks and a list of objects.
func (d *decoder) path(labels, objects graph.Value) graph.Value {
	if objects.Kind() != graph.KindList || labels.Len() > objects.Len() {
		d.malformed("a path needs a list of objects, and no more labels than objects")
		return graph.Value{}
	}
	path := graph.Path{Objects: slices.Collect(objects.Items())}
	for set := range labels.Items() {
		var marks []string
		for mark := range set.Items() {
			marks = append(marks, mark.Text())
		}
		path.Marks = append(path.Marks, marks)
	}
	return path.Value()
}

func (d *decoder) decimal(unscaled *big.Int, exponent int64) graph.Value {
	if exponent < apd.MinExponent || exponent > apd.MaxExponent {
		d.unsupported("a decimal with the exponent %d", exponent)
		return graph.Value{}
	}
	return graph.Decimal(apd.NewWithBigInt(new(apd.BigInt).SetMathBigInt(unscaled), int32(exponent)))
}

func date(milliseconds int64) graph.Value { return graph.Time(time.UnixMilli(milliseconds).UTC()) }
