package session

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/session/script"
	"github.com/wendgraph/wend/internal/syntax/statement"
)

// runScript is the one place where a script's text is evaluated. Its statements run in order, in one
// transaction, and the rows are those of the last.
func (s *Session) runScript(ctx context.Context, request Request, sink Sink) error {
	text := request.Gremlin.Value().Text()
	if err := limit.ShareOf(ctx).Take(parsingCost(text)); err != nil {
		return err
	}
	for _, binding := range request.Bindings {
		if err := s.scope.Bind(binding.Name, binding.Value); err != nil {
			return err
		}
	}
	statements, err := s.split(text)
	if err != nil {
		return InvalidError{err}
	}
	for i, st := range statements {
		isLast := i == len(statements)-1
		// A script that reads and then writes could meet a conflict, which it is spared by being the writer first.
		if request.Commit && !isLast && !s.tx.isOpen() && s.options.ReadOnly == "" && mayWrite(statements[i:]) {
			if err := s.tx.takeTurn(ctx, s.db); err != nil {
				return err
			}
		}
		out := sink
		if !isLast {
			out = discard{}
		}
		if err := s.runStatement(ctx, st.Text, request.Commit && isLast, out); err != nil {
			return placed(err, st)
		}
	}
	if request.Commit { // for a script whose last statement is no query
		return s.tx.commit()
	}
	return nil
}

// parsingCost estimates the memory that a script takes as a program, which is far more than its text does.
func parsingCost(text string) int64 {
	const stepCost, argumentCost = 320, 160
	return stepCost*int64(strings.Count(text, "(")) + argumentCost*int64(strings.Count(text, ","))
}

func (s *Session) split(text string) ([]statement.Statement, error) {
	if strings.HasPrefix(text, "g.") && !strings.ContainsAny(text, ";\n") {
		return []statement.Statement{{Text: text, Line: 1, Column: 1}}, nil
	}
	var statements []statement.Statement
	for st, err := range statement.Split(strings.NewReader(text), s.db.Limits().QueryLength) {
		if err != nil {
			return nil, err
		}
		statements = append(statements, st)
	}
	return statements, nil
}

var writingSteps = []string{"addV", "addE", "property", "drop", "mergeV", "mergeE"}

// mayWrite guesses from the text. A wrong guess costs only a wait, or the chance of a conflict.
func mayWrite(statements []statement.Statement) bool {
	return slices.ContainsFunc(statements, func(st statement.Statement) bool {
		return slices.ContainsFunc(writingSteps, func(name string) bool { return strings.Contains(st.Text, name+"(") })
	})
}

func (s *Session) runStatement(ctx context.Context, text string, commit bool, sink Sink) error {
	st, err := s.scope.Prepare(s.db, text)
	if err != nil {
		return InvalidError{err}
	}
	if strings.Contains(text, "..") { // a range such as 1..1000000 is large in a few bytes
		if err := limit.ShareOf(ctx).Take(script.Cost(gremlin.ProgramArg(st.Program))); err != nil {
			return err
		}
	}
	if st.Verb != "" {
		if err := s.control(st.Verb); err != nil {
			return err
		}
		sink.Start(gremlin.Program{})
		return cmp.Or(s.scope.Finish(st, nil), sink.Row(graph.Value{}, 1))
	}
	if _, unseen := sink.(discard); unseen && st.Target != "" && !st.AssignsRows {
		return s.scope.Finish(st, nil)
	}
	if steps := st.Program.Steps; len(steps) > 0 && steps[len(steps)-1].Name == "next" && len(steps[len(steps)-1].Args) == 0 {
		sink = unrolled{sink}
	}
	var assigned heldRows
	if st.AssignsRows {
		sink = copied{sink, assigned.holder(ctx, s.db.Limits().Memory)}
	}
	if err := s.runQuery(ctx, &query{program: st.Program, parsed: &st.Traversal, hasElements: st.HasElements}, commit, sink); err != nil {
		return err
	}
	rows := make([]graph.Value, len(assigned.rows))
	for i, row := range assigned.rows {
		rows[i] = row.Value
	}
	return s.scope.Finish(st, rows)
}

// copied also gives each row to keep, once for each time that it occurs.
type copied struct {
	Sink
	keep rowFunc
}

func (c copied) Row(v graph.Value, bulk int64) error {
	for range bulk {
		if err := c.keep(v, 1); err != nil {
			return err
		}
	}
	return c.Sink.Row(v, bulk)
}

// placed moves the place of a mistake from its statement to the whole script.
func placed(err error, st statement.Statement) error {
	mistake, ok := errors.AsType[*gremlin.SyntaxError](err)
	if !ok || st.Line == 1 && st.Column == 1 {
		return err
	}
	moved := *mistake
	if moved.Line == 1 {
		moved.Column += st.Column - 1
	}
	moved.Line += st.Line - 1
	return &moved
}

type discard struct{}

func (discard) Start(gremlin.Program)        {}
func (discard) Row(graph.Value, int64) error { return nil }

// unrolled gives the parts of a script's value, if it is a collection, as Gremlin Server does: so
// fold().next() has a row for each item, where fold() has one row.
type unrolled struct{ Sink }

func (u unrolled) Row(v graph.Value, bulk int64) error {
	switch v.Kind() {
	case graph.KindList, graph.KindSet, graph.KindPath:
		for item := range v.Items() {
			if err := u.Sink.Row(item, 1); err != nil {
				return err
			}
		}
	case graph.KindMap, graph.KindTree:
		for key, value := range v.Pairs() {
			if err := u.Sink.Row(graph.Entry(key, value), 1); err != nil {
				return err
			}
		}
	default:
		return u.Sink.Row(v, bulk)
	}
	return nil
}
