package session

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/limit"
	"github.com/wendgraph/wend/internal/syntax/statement"
)

// runScript is the one place where a script's text is evaluated. Its statements run in order, in one
// transaction, and the rows are those of the last.
func (s *Session) runScript(ctx context.Context, request Request, sink Sink) error {
	script := request.Gremlin.Value().Text()
	if err := limit.ShareOf(ctx).Take(parsingCost(script)); err != nil {
		return err
	}
	statements, err := s.split(script)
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
		if err := s.runStatement(ctx, st.Text, request, request.Commit && isLast, out); err != nil {
			return placed(err, st)
		}
	}
	if request.Commit { // for a script whose last statement is no query
		return s.tx.commit()
	}
	return nil
}

// parsingCost estimates the memory that a script takes as a program, which is far more than its text does.
func parsingCost(script string) int64 {
	const stepCost, argumentCost = 320, 160
	return stepCost*int64(strings.Count(script, "(")) + argumentCost*int64(strings.Count(script, ","))
}

// literalCost returns the memory of a program's values, which a range such as 1..1000000 makes large in a few bytes.
func literalCost(p gremlin.Program) (bytes int64) {
	for _, step := range p.Steps {
		for _, arg := range step.Args {
			bytes += arg.Value().Footprint().Bytes + literalCost(arg.Program())
			if arg.Kind() == gremlin.ArgPredicate {
				bytes += graph.List(arg.Predicate().Operands()...).Footprint().Bytes
			}
		}
	}
	return bytes
}

func (s *Session) split(script string) ([]statement.Statement, error) {
	if strings.HasPrefix(script, "g.") && !strings.ContainsAny(script, ";\n") {
		return []statement.Statement{{Text: script, Line: 1, Column: 1}}, nil
	}
	var statements []statement.Statement
	for st, err := range statement.Split(strings.NewReader(script), s.db.Limits().QueryLength) {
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

func (s *Session) runStatement(ctx context.Context, text string, request Request, commit bool, sink Sink) error {
	parsed := s.db.G().Parse(text, request.Bindings)
	program, err := parsed.Program()
	if err != nil {
		parsed = s.db.G().Parse("g.inject("+text+"\n).next()", request.Bindings)
		literal, notLiteral := parsed.Program()
		if notLiteral != nil || len(literal.Steps) != 2 || len(literal.Steps[0].Args) != 1 || literal.Steps[0].Args[0].Kind() != gremlin.ArgValue {
			return InvalidError{err}
		}
		program = literal
	}
	if strings.Contains(text, "..") {
		if err := limit.ShareOf(ctx).Take(literalCost(program)); err != nil {
			return err
		}
	}
	if verb, ok := transactionVerb(program); ok {
		if err := s.control(verb); err != nil {
			return err
		}
		sink.Start(gremlin.Program{})
		return sink.Row(graph.Value{}, 1)
	}
	if n := len(program.Steps); n > 0 && program.Steps[n-1].Name == "next" && len(program.Steps[n-1].Args) == 0 {
		sink = unrolled{sink}
	}
	return s.runQuery(ctx, &query{program: program, parsed: &parsed, hasElements: request.HasElements}, commit, sink)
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
