package feature

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/persist/exchange"
)

// A Runner runs scenarios one at a time, and loads each of the suite's graphs once.
type Runner struct {
	// Built, if set, is given the program of each scenario's traversal, with its variables bound.
	Built func(gremlin.Program)
	// Remote, if set, runs that program on the database in place of the runner, as through a server.
	Remote func(context.Context, *wend.DB, gremlin.Program) ([]graph.Value, error)

	graphs  string
	options []wend.Option
	opened  map[string]*wend.DB
}

// NewRunner returns a runner for the graph files in a directory. It opens each database with the options.
func NewRunner(graphs string, options ...wend.Option) *Runner {
	return &Runner{graphs: graphs, options: append(slices.Clone(options), wend.AllowIO()), opened: map[string]*wend.DB{}}
}

var graphFiles = map[string]string{
	"modern": "tinkerpop-modern.json", "crew": "tinkerpop-crew.json", "sink": "tinkerpop-sink.json", "grateful": "grateful-dead.json",
}

// DB returns a fresh database for the name "empty", and otherwise the shared one of that name.
func (r *Runner) DB(ctx context.Context, name string) (*wend.DB, error) {
	if db := r.opened[name]; db != nil {
		return db, nil
	}
	db := wend.OpenMemory(r.options...)
	if name == "empty" {
		return db, nil
	}
	if graphFiles[name] == "" {
		return nil, fmt.Errorf("there is no graph named %s", name)
	}
	err := db.Update(ctx, func(tx *wend.Tx) error {
		_, err := exchange.Import(ctx, tx.Graph(), []string{filepath.Join(r.graphs, graphFiles[name])}, exchange.Options{})
		return err
	})
	if err != nil {
		return nil, err
	}
	r.opened[name] = db
	return db, nil
}

// Run returns nil if a scenario passes, and otherwise what went wrong.
func (r *Runner) Run(ctx context.Context, s Scenario) (err error) {
	w := &world{Runner: r, ctx: ctx, params: map[string]any{}}
	defer func() {
		if w.shared != nil && w.shared != w.graph() {
			clear(r.opened)
			err = errors.Join(err, errors.New("the scenario changed a graph that others share"))
		}
		if err != nil && w.query != "" {
			err = fmt.Errorf("%s\n%w", w.query, err)
		}
	}()
	for _, line := range s.Lines {
		if err := w.follow(line); err != nil {
			return err
		}
	}
	switch {
	case w.failure != nil && !w.failureExpected:
		return w.failure
	case !w.checked:
		return errors.New("the scenario checks nothing")
	}
	return nil
}

// A world is what the lines of a scenario have set up so far.
type world struct {
	*Runner
	ctx    context.Context
	db     *wend.DB
	shared *graph.Graph // the version that must stay current
	source wend.Traversal
	params map[string]any
	query  string

	keysOrdered bool // the query decides the order of the keys in its rows

	ran, checked    bool
	rows            []graph.Value
	count           int
	failure         error
	failureExpected bool
}

// A phase is what must have happened before a line.
type phase uint8

const (
	atStart phase = iota
	hasGraph
	hasRun
	hasRows
)

// A phrase is a line that the runner understands. Its function gets the groups of the pattern.
type phrase struct {
	pattern *regexp.Regexp
	needs   phase
	do      func(w *world, groups []string, line Line) error
}

func says(pattern string) *regexp.Regexp { return regexp.MustCompile("^" + pattern + "$") }

var phrases = []phrase{
	{says(`the (\w+) graph`), atStart, (*world).pickGraph},
	{says(`the graph initializer of`), hasGraph, (*world).initialize},
	{says(`using the (parameter|side effect) (\w+) defined as "(.*)"`), hasGraph, (*world).define},
	{says(`the traversal of`), hasGraph, (*world).setQuery},
	{says(`iterated (to list|next)`), hasGraph, (*world).iterate},
	{says(`the result should be (ordered|unordered|of)`), hasRows, (*world).checkRows},
	{says(`the result should (?:be empty|have a count of (\d+))`), hasRows, (*world).checkCount},
	{says(`the graph should return (\d+) for count of "(.*)"`), hasRun, (*world).checkGraph},
	{says(`the result should be a tree with a structure of`), hasRows, (*world).checkTree},
	{says(`the result should be a subgraph with the following`), hasRows, (*world).checkSubgraph},
	{says(`the traversal will raise an error(?: with message containing text of "(.*)")?`), hasRun, (*world).checkError},
}

func (w *world) follow(line Line) error {
	for _, p := range phrases {
		groups := p.pattern.FindStringSubmatch(line.Text)
		switch {
		case groups == nil:
			continue
		case p.needs >= hasGraph && w.db == nil, p.needs >= hasRun && !w.ran:
			return fmt.Errorf("the line %q comes too early", line.Text)
		case p.needs == hasRows && w.failure != nil:
			return w.failure
		}
		w.checked = w.checked || p.needs >= hasRun
		return p.do(w, groups[1:], line)
	}
	return fmt.Errorf("the line %q is not understood", line.Text)
}

func (w *world) graph() (g *graph.Graph) {
	_ = w.db.View(func(tx *wend.Tx) error { // it fails only once the database is closed
		g = tx.Graph()
		return nil
	})
	return g
}
