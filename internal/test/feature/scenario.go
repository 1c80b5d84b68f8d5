// Package feature runs TinkerPop's Gherkin feature suite against wend. It is strict: types count, and a line
// that it does not understand is a failure.
package feature

import (
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	gherkin "github.com/cucumber/gherkin/go/v42"
)

// A Scenario is one case of the suite.
type Scenario struct {
	Feature string // such as "map/Select"
	Name    string // unique within the feature
	Tags    []string
	Lines   []Line
}

// A Line is one Gherkin step, without its keyword, and the text or the table below it.
type Line struct {
	Text  string
	Block string
	Table [][]string
}

// ID names the scenario within the suite.
func (s Scenario) ID() string { return s.Feature + "/" + s.Name }

// Load reads the scenarios of every feature file in the folders of a directory.
func Load(dir fs.FS) ([]Scenario, error) {
	paths, err := fs.Glob(dir, "*/*.feature")
	if err != nil {
		return nil, err
	}
	var all []Scenario
	for _, path := range paths {
		content, err := fs.ReadFile(dir, path)
		if err != nil {
			return nil, err
		}
		scenarios, err := Parse(strings.TrimSuffix(path, ".feature"), strings.NewReader(string(content)))
		if err != nil {
			return nil, err
		}
		all = append(all, scenarios...)
	}
	return all, nil
}

// Parse reads one feature. A scenario whose name is taken gets a number after it.
func Parse(feature string, text io.Reader) ([]Scenario, error) {
	noID := func() string { return "" }
	document, err := gherkin.ParseGherkinDocument(text, noID)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", feature, err)
	}
	var scenarios []Scenario
	uses := map[string]int{}
	for _, pickle := range gherkin.Pickles(*document, feature, noID) {
		s := Scenario{Feature: feature, Name: pickle.Name}
		uses[pickle.Name]++
		if uses[pickle.Name] > 1 {
			s.Name += fmt.Sprintf("~%d", uses[pickle.Name])
		}
		for _, tag := range pickle.Tags {
			s.Tags = append(s.Tags, tag.Name)
		}
		for _, step := range pickle.Steps {
			line := Line{Text: step.Text}
			if arg := step.Argument; arg != nil && arg.DocString != nil {
				line.Block = arg.DocString.Content
			} else if arg != nil {
				for _, row := range arg.DataTable.Rows {
					var cells []string
					for _, cell := range row.Cells {
						cells = append(cells, cell.Value)
					}
					line.Table = append(line.Table, cells)
				}
			}
			s.Lines = append(s.Lines, line)
		}
		scenarios = append(scenarios, s)
	}
	return scenarios, nil
}

// The reasons for which a scenario is out of scope.
const (
	Services    = "it calls TinkerGraph's sample services"
	Placeholder = "it has no query"
	JavaRandom  = "its rows come from Java's random generator"
	NullValues  = "it stores null values, which TinkerGraph by default does not"
	JavaClasses = "it names JVM classes"
	Gryo        = "it reads JVM serialization"
	Retraction  = "its rows are an effect of PathRetractionStrategy"
)

var exclusions = []struct {
	reason string
	marks  []string // tags, lines or IDs
}{
	{Services, []string{"@TinkerServiceRegistry"}},
	{Placeholder, []string{"an unsupported test"}},
	{JavaRandom, []string{"@WithSeedStrategy"}},
	{NullValues, []string{"@AllowNullPropertyValues"}},
	{JavaClasses, []string{"@WithHaltedTraverserStrategy", "@WithMatchAlgorithmStrategy"}},
	{Gryo, []string{"sideEffect/Read/g_io_readXkryoX", "sideEffect/Read/g_io_read_withXreader_gryoX"}},
	{Retraction, []string{"integrated/Paths/g_V_shortestpath"}},
}

// Exclusion returns why the scenario is out of scope, or "".
func (s Scenario) Exclusion() string {
	for _, exclusion := range exclusions {
		for _, mark := range exclusion.marks {
			if mark == s.ID() || slices.Contains(s.Tags, mark) || len(s.Lines) > 0 && s.Lines[0].Text == mark {
				return exclusion.reason
			}
		}
	}
	return ""
}
