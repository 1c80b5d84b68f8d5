package eql

import (
	"encoding/base64"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/syntax/eqlsyntax"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

const groupKind = "group"

// start returns the pipes that give the start nodes that meet a condition, if there is one.
func (c *compiler) start(condition *term) (pipes []pipe.Pipe) {
	kind, group := c.steps[0].FarKind, c.query.Group
	anyEdgeTo := func(kind string) []pipe.Pipe { return c.move(newStep(groupKind, eqlsyntax.Spec{FarKind: kind}), nil) }
	switch {
	case c.query.Keys != nil:
		pipes = c.lookup(kind, c.query.Keys...)
		if group != nil {
			pipes = filtered(pipes, pipe.Exists(filtered(anyEdgeTo(groupKind), c.hasKey(c.keys(*group), *group))))
		}
	case group != nil:
		pipes = append(append(c.lookup(groupKind, *group), anyEdgeTo(kind)...), pipe.Dedup(pipe.Expr{}))
	default:
		pipes = filtered(c.candidates(kind, condition.needs()), isKind(kind))
	}
	return append(pipes, c.where(condition)...)
}

func nodesOfKind(kind string) []pipe.Pipe {
	return []pipe.Pipe{&pipe.Scan{Kind: graph.KindNode, Labels: []string{kind}}, pipe.Filter(isKind(kind))}
}

// A need says that a node passes a condition only if the text of an attribute is one of these.
type need struct {
	attribute string
	texts     []string // those of a parameter change from query to query
}

// candidates returns pipes that give at least the nodes of a kind that meet the needs.
func (c *compiler) candidates(kind string, needs []need) []pipe.Pipe {
	scan := &pipe.Scan{Kind: graph.KindNode, Labels: []string{kind}}
	for _, n := range needs {
		key := graph.String(n.attribute)
		byID := n.attribute == attrKey && len(n.texts) > 0
		if n.attribute == attrKind || !c.assume(func() bool { return c.graph.HasIndex(key) }) && (!byID || c.schema.onNodes[attrKey]) {
			continue
		}
		if !c.assume(func() bool { return slice.Every(n.texts, canBeSought) }) {
			continue
		}
		ids := &pipe.Scan{Kind: graph.KindNode}
		scan.Props = []pipe.PropHint{{Key: key}}
		c.track(func() bool {
			values := appendValuesWithText(scan.Props[0].Values[:0], n.texts)
			scan.Props[0].Values = values
			if byID {
				ids.IDs = slices.DeleteFunc(append(ids.IDs[:0], values...), isNoID)
			}
			return true
		})
		if !byID {
			break
		}
		if !c.schema.onNodes[attrKey] {
			return []pipe.Pipe{ids}
		}
		return []pipe.Pipe{&pipe.Branch{Name: "indexOrID", Arms: [][]pipe.Pipe{{scan}, {ids}}}, pipe.Dedup(pipe.Expr{})}
	}
	return []pipe.Pipe{scan}
}

func isNoID(v graph.Value) bool {
	return v.Kind() != graph.KindString && v.Kind() != graph.KindInt64 && v.Kind() != graph.KindUUID
}

// canBeSought reports false for a text that a list or an object could have, or that is too long to try as a number.
func canBeSought(s string) bool {
	const longest = 4096
	return len(s) <= longest && !strings.HasPrefix(s, "[") && !strings.HasPrefix(s, objectPrefix)
}

// appendValuesWithText lists what an index must be asked for to find every value that has one of these texts.
func appendValuesWithText(values []graph.Value, texts []string) []graph.Value {
	for _, s := range texts {
		values = appendNumbers(append(values, graph.String(s)), s)
		if s == "true" || s == "false" {
			values = append(values, graph.Bool(s == "true"))
		}
		if id, err := uuid.Parse(s); err == nil {
			values = append(values, graph.UUID(id))
		}
		if t, err := time.Parse(time.RFC3339Nano, s); err == nil {
			values = append(values, graph.Time(t))
		}
		if b, err := base64.StdEncoding.DecodeString(s); err == nil {
			values = append(values, graph.Bytes(b))
		}
	}
	return values
}

func appendNumbers(values []graph.Value, s string) []graph.Value {
	if n, err := strconv.ParseInt(s, 10, 64); err == nil {
		values = append(values, graph.Int64(n))
	} else if d, _, err := apd.NewFromString(s); err == nil && d.Form == apd.Finite {
		values = append(values, graph.Decimal(d))
	}
	if f, err := strconv.ParseFloat(s, 64); err == nil {
		short, _ := strconv.ParseFloat(s, 32)
		values = append(values, graph.Float64(f), graph.Float32(float32(short)))
	}
	return values
}

// keys returns the text of each key, where a parameter may give a list of them.
func (c *compiler) keys(words ...eqlsyntax.Word) (keys []string) {
	only := make([]string, 1)
	if len(words) == 1 && words[0].Param && c.lateParam(words[0].At, words[0].Text, func(v graph.Value) { only[0] = text(v) }) {
		return only
	}
	for _, w := range words {
		given := c.word(w)
		if !kinds.IsCollection(given) {
			given = graph.List(given)
		}
		for key := range given.Items() {
			if key.IsNull() || kinds.IsCollection(key) || key.Kind() == graph.KindMap {
				c.fail(w.At, "a key is text or a number, not %s", describe(key))
			}
			keys = append(keys, text(key))
		}
	}
	return keys
}

// hasKey passes the nodes with one of some keys, which were written as these words.
func (c *compiler) hasKey(keys []string, words ...eqlsyntax.Word) pipe.Test {
	written := slice.Map(words, func(w eqlsyntax.Word) string {
		if w.Param {
			return "@" + w.Text
		}
		return w.Text
	})
	keyOf, wanted := c.nodeAttribute(attrKey, ""), map[string]bool{}
	c.track(func() bool {
		clear(wanted)
		for _, key := range keys {
			wanted[key] = true
		}
		return true
	})
	return pipe.NewTest(call("hasKey", written...), func(*pipe.Run) pipe.Check {
		return func(g pipe.Gremlin) bool { return wanted[text(keyOf(g.Value.Element().Handle()))] }
	})
}

// lookup returns the pipes that give the nodes of a kind with each key in turn.
func (c *compiler) lookup(kind string, words ...eqlsyntax.Word) []pipe.Pipe {
	keys := c.keys(words...)
	pipes := filtered(c.candidates(kind, []need{{attrKey, keys}}), isKind(kind), c.hasKey(keys, words...))
	if len(keys) < 2 {
		return pipes
	}
	keyOf := c.nodeAttribute(attrKey, "")
	return append(pipes, pipe.Gather("inOrderOfKeys", func(run *pipe.Run) pipe.Gatherer {
		return &keyOrder{run: run, keys: keys, keyOf: keyOf, found: map[string][]graph.Value{}}
	}))
}

// keyOrder gives the nodes that were found in the order of the keys, again for a key that is repeated.
type keyOrder struct {
	run    *pipe.Run
	keys   []string
	keyOf  reader
	found  map[string][]graph.Value
	memory pipe.Memory
}

func (k *keyOrder) Add(in *pipe.Batch) {
	for i := 0; i < in.Len() && k.memory.HoldValue(k.run, in.Value(i)); i++ {
		key := text(k.keyOf(in.Value(i).Element().Handle()))
		k.found[key] = append(k.found[key], in.Value(i))
	}
}

func (k *keyOrder) Finish(out *pipe.Buffer) {
	for _, key := range k.keys {
		for _, node := range k.found[key] {
			if k.run.Stopped() {
				return
			}
			out.Add(k.run.Spawn(node))
		}
	}
}

func (k *keyOrder) Reset() {
	clear(k.found)
	k.memory.Release()
}
