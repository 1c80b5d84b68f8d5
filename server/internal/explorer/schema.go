package explorer

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/guide"
)

// A Schema is what the page lists at its side. It also gives completion its labels and keys.
type Schema struct {
	NodeCount int      `json:"nodeCount"`
	EdgeCount int      `json:"edgeCount"`
	Nodes     []Group  `json:"nodes"`
	Edges     []Group  `json:"edges"`
	Notes     []string `json:"notes"`
	ReadOnly  bool     `json:"readOnly"`
	Commit    uint64   `json:"commit,string"`
}

// A Group is the nodes of one label, or the edges of one type.
type Group struct {
	Name  string `json:"name"`
	Count int64  `json:"count"`
	Keys  []Key  `json:"keys"`
}

// A Key is one that some elements of a group have.
type Key struct {
	Name      string   `json:"name"`
	Kinds     []string `json:"kinds"`
	IsString  bool     `json:"isString"` // so that Gremlin can name it
	IsIndexed bool     `json:"isIndexed"`
}

// Schema surveys the graph.
func (x Explorer) Schema(ctx context.Context, _ struct{}) (*Schema, error) {
	s := &Schema{Notes: []string{}, ReadOnly: x.Options.ReadOnly != ""}
	return s, x.view(func(g *graph.Graph) error {
		survey, err := guide.Survey(ctx, g, keySample)
		s.NodeCount, s.EdgeCount, s.Commit = g.NodeCount(), g.EdgeCount(), g.CommitNumber()
		s.Nodes, s.Edges = s.largest(g, survey.Nodes), s.largest(g, survey.Edges)
		return err
	})
}

// largest returns the groups that the page shows, with the largest first.
func (s *Schema) largest(g *graph.Graph, groups []guide.Group) []Group {
	slices.SortStableFunc(groups, func(a, b guide.Group) int { return cmp.Compare(b.Count, a.Count) })
	s.noteIf(len(groups) > mostGroups, "Only the %d largest labels and types are listed.", mostGroups)
	shown := []Group{}
	for _, group := range groups[:min(len(groups), mostGroups)] {
		s.noteIf(group.Count > keySample, "Keys are those of the first %s of each label and type.", grouped(keySample))
		s.noteIf(len(group.Keys) > mostGroups, "Only %d keys of each label and type are listed.", mostGroups)
		keys := []Key{}
		for _, use := range group.Keys[:min(len(group.Keys), mostGroups)] {
			keys = append(keys, Key{
				Name:      textOf(use.Key, longestText),
				Kinds:     use.KindNames(),
				IsString:  use.Key.Kind() == graph.KindString,
				IsIndexed: g.HasIndex(use.Key),
			})
		}
		shown = append(shown, Group{Name: clip(group.Name, longestText), Count: group.Count, Keys: keys})
	}
	return shown
}

func (s *Schema) noteIf(applies bool, format string, args ...any) {
	if note := fmt.Sprintf(format, args...); applies && !slices.Contains(s.Notes, note) {
		s.Notes = append(s.Notes, note)
	}
}

// Words are the languages' own words, for completion.
type Words struct {
	Steps      []guide.Step `json:"steps"`
	Predicates []string     `json:"predicates"`
	EQL        []string     `json:"eql"`
	Agdb       []string     `json:"agdb"`
}

// Words returns them, with the steps that the application has added.
func (x Explorer) Words(context.Context, struct{}) (*Words, error) {
	steps := guide.Steps()
	for _, name := range x.DB.Compiler().StepNames() {
		if !slices.ContainsFunc(steps, func(step guide.Step) bool { return step.Name == name }) {
			steps = append(steps, guide.Step{Name: name, Usage: name + "(...)", Help: "A step that the application has added."})
		}
	}
	return &Words{Steps: steps, Predicates: guide.Predicates(), EQL: guide.EQLWords(), Agdb: guide.AgdbWords()}, nil
}
