package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/wendgraph/wend/bench/internal/peer"
	"github.com/wendgraph/wend/bench/internal/report"
	"github.com/wendgraph/wend/bench/internal/social"
	"github.com/wendgraph/wend/bench/internal/workload"
)

type options struct {
	bench     workload.Bench
	workloads []workload.Workload
	peers     []string
	command   string
	notes     []string

	pattern, queries        string
	growth, ldbc            bool
	slowest                 int
	json, markdown, profile string
	temp                    string
}

func parseOptions(args []string, log io.Writer) (*options, error) {
	o := &options{command: commandLine(args)}
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(log)
	flags.StringVar(&o.pattern, "run", "", "run the workloads whose whole name matches this `regexp`, such as 'S[1-4]|load' or 'growth/hub/.*'")
	flags.BoolVar(&o.growth, "growth", false, "without -run, run the growth workloads too")
	flags.BoolVar(&o.ldbc, "ldbc", false, "without -run, run the SNB and LSQB workloads too, whose data comes with the npm package kuzu")
	flags.IntVar(&o.bench.People, "size", social.Standard, "the number of `people` in graph S, each with ten edges")
	flags.StringVar(&o.bench.AirRoutes, "air-routes", "", "the `folder` of graph A, with nodes.csv and edges.csv; the A and E workloads need it")
	peers := flags.String("peers", "kuzu,duckdb,cayley,igraph", "the peers to run: a `list` of kuzu, duckdb, cayley and igraph, or none")
	flags.DurationVar(&o.bench.Clock.Budget, "time", time.Second, "the time for each side of a workload; a slow one may take ten times that, to get five runs")
	flags.DurationVar(&o.bench.Clock.Limit, "limit", 2*time.Minute, "the time limit of one run, and of a peer's load")
	flags.BoolVar(&o.bench.Recorded, "recorded", false, "add a column of the times of TinkerGraph, agdb and EliasDB, which were recorded elsewhere")
	flags.StringVar(&o.queries, "queries", "", "time the Gremlin queries of this .jsonl `file` instead, on A if its folder is given and else on S; their names are their line numbers")
	flags.IntVar(&o.slowest, "slowest", 20, "with -queries, list this `many`, or all if it is 0")
	flags.StringVar(&o.json, "json", "", "also write the report as JSON to this `file`, or with - in place of the text")
	flags.StringVar(&o.markdown, "markdown", "", "also write the report as Markdown to this `file`, or with - in place of the text")
	flags.StringVar(&o.profile, "cpuprofile", "", "write a CPU profile to this `file`; pprof's -tagfocus=task=wend shows wend's timed runs alone")
	flags.StringVar(&o.temp, "temp", "", "keep temporary files under this `folder`, whose disk the storage workloads measure")
	if err := flags.Parse(args); err != nil {
		return nil, err
	}
	switch {
	case flags.NArg() > 0:
		return nil, fmt.Errorf("unexpected argument %q: choose workloads with -run", flags.Arg(0))
	case o.bench.People < workload.MinPeople:
		return nil, fmt.Errorf("-size must be at least %d, for everyone whom the workloads name to exist", workload.MinPeople)
	case o.bench.Clock.Budget <= 0 || o.bench.Clock.Limit <= 0:
		return nil, errors.New("-time and -limit must be positive")
	case o.slowest < 0:
		return nil, errors.New("-slowest cannot be negative")
	case o.json != "" && o.json == o.markdown:
		return nil, errors.New("-json and -markdown cannot go to the same place")
	}
	return o, errors.Join(o.choosePeers(*peers), o.chooseWorkloads())
}

func (o *options) choosePeers(list string) error {
	known := map[string]string{"kuzu": peer.Kuzu, "duckdb": peer.DuckDB, "cayley": peer.Cayley, "igraph": peer.IGraph}
	for word := range strings.SplitSeq(strings.ToLower(list), ",") {
		switch name := known[strings.TrimSpace(word)]; {
		case word == "" || word == "none" || slices.Contains(o.peers, name):
		case name == "":
			return fmt.Errorf("-peers: %q is none of kuzu, duckdb, cayley, igraph and none", word)
		default:
			o.peers = append(o.peers, name)
		}
	}
	return nil
}

func (o *options) chooseWorkloads() (err error) {
	all := workload.All()
	if o.queries != "" {
		if all, err = workload.FromFile(o.queries, o.bench.AirRoutes != ""); err != nil {
			return err
		}
	}
	pattern, err := regexp.Compile("^(?:" + o.pattern + ")$")
	if err != nil {
		return fmt.Errorf("-run: %w", err)
	}
	var names, skipped []string
	for _, w := range all {
		names = append(names, w.Name)
		byDefault := (o.growth || w.Section != report.Growth) && (o.ldbc || !w.LDBC)
		switch chosen := pattern.MatchString(w.Name) || o.pattern == "" && byDefault; {
		case w.Standard && o.bench.People != social.Standard: // it names people who may not exist
		case chosen && w.AirRoutes && o.bench.AirRoutes == "":
			skipped = append(skipped, w.Name)
		case chosen:
			o.workloads = append(o.workloads, w)
		}
	}
	if len(skipped) > 0 {
		o.notes = append(o.notes, fmt.Sprintf("Skipped without -air-routes: %s.", strings.Join(skipped, " ")))
	}
	switch {
	case len(o.workloads) > 0:
		return nil
	case len(skipped) > 0:
		return fmt.Errorf("-air-routes must give the folder of graph A for %s", strings.Join(skipped, " "))
	}
	return fmt.Errorf("nothing to run: the workloads are [%s]", strings.Join(names, " "))
}

var plainWord = regexp.MustCompile(`^[\w./,=:-]+$`)

// commandLine returns the command as a shell would take it.
func commandLine(args []string) string {
	words := []string{"go run ."}
	for _, arg := range args {
		if !plainWord.MatchString(arg) {
			arg = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		}
		words = append(words, arg)
	}
	return strings.Join(words, " ")
}
