package remote

import (
	"errors"
	"slices"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/wire"
)

// A query is a traversal divided into what the server does and what is then done to its rows.
type query struct {
	written gremlin.Program // without the terminal steps
	sent    gremlin.Program
	endings []ending

	writes       bool // or may, for all that is known here
	tokensOnly   bool // the user wants elements without their props
	givesEntries bool
}

// An ending does the work of a terminal step, such as next(), which bytecode does not have. It takes all the rows.
type ending func([]wire.Row) ([]wire.Row, error)

var (
	terminalSteps = wordsOf("toList toBulkSet toSet iterate next tryNext hasNext")
	// lastSteps are those that TinkerPop lets no filter follow.
	lastSteps = wordsOf("explain profile io read write")
)

func newQuery(p gremlin.Program, d dialect) (*query, error) {
	end := len(p.Steps)
	for end > 0 && terminalSteps[p.Steps[end-1].Name] {
		end--
	}
	steps := p.Steps[:end:end]
	if !slices.ContainsFunc(steps, func(step gremlin.Step) bool { return !isSourceStep(step) }) {
		return nil, errors.New("the traversal has no step to start from, such as V()")
	}
	q := &query{written: gremlin.Program{Steps: steps}, writes: mayWrite(steps), givesEntries: givesEntries(steps)}
	var options wire.Options
	options.SetFrom(p)
	q.tokensOnly = options.TokensOnly

	last := steps[end-1]
	if last.Name == "profile" && len(last.Args) == 0 {
		q.endings = append(q.endings, profileRows)
	}
	for _, terminal := range p.Steps[end:] {
		finish, shortcut, err := q.endingOf(terminal)
		if err != nil {
			return nil, err
		}
		if len(q.endings) == 0 && !lastSteps[last.Name] {
			steps = append(steps, shortcut...)
		}
		if finish != nil {
			q.endings = append(q.endings, finish)
		}
	}
	var err error
	q.sent, err = d.translate(gremlin.Program{Steps: steps})
	return q, err
}

// endingOf returns what a terminal step does to the rows, and the steps that spare the server from sending
// those that it drops.
func (q *query) endingOf(terminal gremlin.Step) (finish ending, shortcut []gremlin.Step, err error) {
	wanted := int64(1)
	if len(terminal.Args) > 0 {
		count := terminal.Args[0].Value()
		if terminal.Name != "next" || len(terminal.Args) > 1 || !count.Kind().IsInt() {
			return nil, nil, terminal.Pos.Errorf("%s(): these are not its arguments", terminal.Name)
		}
		wanted = max(count.Int(), 0)
	}
	switch terminal.Name {
	case "toList", "toBulkSet":
		return nil, nil, nil
	case "toSet":
		return nil, []gremlin.Step{{Name: "dedup"}}, nil
	case "iterate":
		return func([]wire.Row) ([]wire.Row, error) { return nil, nil }, []gremlin.Step{{Name: "discard"}}, nil
	}
	if !q.writes { // on TinkerPop a limit would cut the writes short
		shortcut = []gremlin.Step{program.StepOf("limit", gremlin.ValueArg(graph.Int64(wanted)))}
	}
	return func(rows []wire.Row) ([]wire.Row, error) {
		rows = firstRows(rows, wanted)
		switch {
		case terminal.Name == "hasNext":
			return []wire.Row{{Value: graph.Bool(len(rows) > 0), Bulk: 1}}, nil
		case terminal.Name == "next" && len(terminal.Args) == 0 && len(rows) == 0:
			return nil, wend.ErrNoResult
		}
		return rows, nil
	}, shortcut, nil
}

func (q *query) finish(rows []wire.Row) (_ []wire.Row, err error) {
	for _, finish := range q.endings {
		rows, err = finish(rows)
		if err != nil {
			return nil, err
		}
	}
	return rows, nil
}

// firstRows keeps n results, counting each row by its bulk.
func firstRows(rows []wire.Row, n int64) (kept []wire.Row) {
	for _, row := range rows {
		row.Bulk = min(row.Bulk, n)
		n -= row.Bulk
		if row.Bulk > 0 {
			kept = append(kept, row)
		}
	}
	return kept
}

// profileRows turns TinkerPop's metrics into the rows that profile() has in wend, one for each step.
func profileRows(rows []wire.Row) (measures []wire.Row, _ error) {
	pair := func(key string, v graph.Value) graph.Pair { return graph.Pair{Key: graph.String(key), Value: v} }
	for _, row := range rows {
		for step := range field(row.Value, "metrics").Items() {
			counts := field(step, "counts")
			measures = append(measures, wire.Row{Bulk: 1, Value: graph.Map(
				pair("pipe", field(step, "name")),
				pair("rows", graph.Int64(field(counts, "elementCount").Int())),
				pair("gremlins", graph.Int64(field(counts, "traverserCount").Int())),
				pair("ms", field(step, "dur")),
			)})
		}
	}
	return measures, nil
}

var (
	mapSteps = wordsOf("group groupCount valueMap elementMap propertyMap project")
	// passingSteps give some of the objects that they are given, or are modulators.
	passingSteps = wordsOf("by with order limit range skip tail sample dedup where filter not and or is as barrier identity")
)

// givesEntries reports whether the results are the entries of maps, as those of groupCount().unfold() are.
// The protocol sends an entry as a map of one pair, so only the steps tell the two apart.
func givesEntries(steps []gremlin.Step) bool {
	unfolded := false
	for _, step := range slices.Backward(steps) {
		switch {
		case passingSteps[step.Name]:
		case step.Name == "unfold" && !unfolded:
			unfolded = true
		case step.Name == "group" || step.Name == "groupCount":
			return unfolded && len(step.Args) == 0 // with a name it is a side effect
		default:
			return unfolded && mapSteps[step.Name]
		}
	}
	return false
}

func restoreEntries(rows []wire.Row) {
	for i, row := range rows {
		if row.Value.Kind() == graph.KindMap && row.Value.Len() == 1 {
			pair := row.Value.PairAt(0)
			rows[i].Value = graph.Entry(pair.Key, pair.Value)
		}
	}
}
