package eql

import (
	"slices"
	"sync"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/syntax/eqlsyntax"
)

// Compiling a point query takes several times as long as running it, so the database's cache keeps the compiled queries of a
// text that are not running. Whatever the compiler has read of the graph or of a parameter, it can read again. For
//
//	get airport where code = @code
//
// it gives the filter and the index another code, and finds the column in another version of the graph. If an answer that
// has decided the plan is no longer the same, as when the index has been dropped, the query is compiled anew.

// A knownText is a parsed query, with compiled ones that nothing is using.
type knownText struct {
	query *eqlsyntax.Query
	idle  sync.Pool
}

// track calls a function now, and again each time that the query is reused, when it reports whether the plan still holds.
func (c *compiler) track(again func() (holds bool)) {
	again()
	c.tracked = append(c.tracked, again)
}

// assume returns the answer to a question about the graph, on which the plan may depend.
func (c *compiler) assume(ask func() bool) bool {
	answer := ask()
	c.tracked = append(c.tracked, func() bool { return ask() == answer })
	return answer
}

// reuse readies a compiled query for other circumstances, and reports whether its plan holds in those.
func (c *compiler) reuse(now circumstances) bool {
	before := c.schema
	c.circumstances = now
	return c.schema.hasNamesOf(before) && slice.Every(c.tracked, func(again func() bool) bool { return again() }) && c.err == nil
}

// release leaves a query that has ended to the next that has its text. It lets go of the graph, though the
// buffers of its pipes may refer to it until they are overwritten or the pool drops them.
func (c *compiler) release() {
	c.circumstances = circumstances{schema: c.schema}
	for _, column := range c.propColumns {
		*column = raw.Column{}
	}
	c.text.idle.Put(c)
}

// param returns the value of a parameter. A later query with another value is compiled anew.
func (c *compiler) param(at int, name string) graph.Value {
	v := c.paramNow(at, name)
	isKept := v.Kind() == graph.KindString || v.Kind().IsInt() || v.Kind() == graph.KindBool // others may be equal, and yet differ in their text
	c.track(func() bool { return isKept && c.paramNow(at, name).Equal(v) })
	return v
}

// lateParam calls a function with the value of a parameter, now and for each later query. It reports false, and does
// nothing, unless that is a text or a number.
func (c *compiler) lateParam(at int, name string, take func(graph.Value)) bool {
	first := c.paramNow(at, name)
	if !isPlain(first) {
		return false
	}
	isNumber := !number(first).IsNull() // no index serves those
	c.track(func() bool {
		v := c.paramNow(at, name)
		take(v)
		return isPlain(v) && number(v).IsNull() != isNumber
	})
	return true
}

func isPlain(v graph.Value) bool { return v.Kind() == graph.KindString || v.Kind().IsNumber() }

func (c *compiler) paramNow(at int, name string) graph.Value {
	for _, params := range slices.Backward(c.params) {
		if given, ok := params[name]; ok {
			v, err := graph.ValueOf(given)
			if err != nil {
				c.fail(at, "the parameter @%.40s: %w", name, err)
			}
			return v
		}
	}
	c.fail(at, "the parameter @%.40s has no value", name)
	return graph.Value{}
}
