package csv

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/internal/load"
)

var roleNames = map[role]string{roleID: "id", roleFrom: "source", roleTo: "target", roleLabel: "label"}

// describeColumns lists the columns in the source's description. The loader adds the types that they turn out to have.
func (p *parser) describeColumns() {
	propRole := load.NodeProp
	if p.edges {
		propRole = load.EdgeProp
	}
	for _, c := range p.columns {
		name, hasRole := roleNames[c.role]
		switch {
		case hasRole:
			p.source.AddColumn(c.title, name)
		case c.key.IsNull() && c.role != roleUnnamed:
			p.source.AddColumn(c.title, "ignored")
		}
		if !c.key.IsNull() && !p.mixed && !p.headless { // in those, only the rows show what there is
			p.source.AddColumn(c.key.Text(), propRole)
		}
	}
}

// addNotes tells of what the user may have meant otherwise.
func (p *parser) addNotes(l *load.Loader) {
	for _, c := range p.columns {
		e := c.evidence
		inferredText := !c.declared && c.kind == graph.KindString
		if inferredText && e.stray != "" && e.numbers >= e.others && c.role == roleProp {
			l.Note(p.source, "the column %s is text, as %s is not a number; --missing names what stands for no value, "+
				"and --type %s would make such rows bad", load.Quote(c.title), e.stray, load.ShellWords(c.key.Text()+"=double"))
		}
		switch {
		case isWholeFloat([]byte(c.oddID)):
			l.Note(p.source, "the ID %s in the column %s is text, and not the same as an integer", load.Quote(c.oddID), load.Quote(c.title))
		case c.oddID != "" && c.intIDs:
			l.Note(p.source, "%s in the column %s was read as an ID; --missing %s says that it is none",
				load.Quote(c.oddID), load.Quote(c.title), load.ShellWords(c.oddID))
		}
		hasText := c.kind == graph.KindString && (c.declared || e.others > 0) || e.numbers > 0 && fold(c.title) == "label"
		if p.edges && !p.has(roleLabel) && len(p.labels) == 0 && hasText && load.LooksLikeEdgeLabel(c.key.Text()) {
			l.NoteLabelProp(p.source, c.key.Text())
		}
	}
	if p.withoutEnds > 0 {
		l.Note(p.source, "rows that gave no edge, as their source or target is missing: %d", p.withoutEnds)
	}
	titles := p.titles()
	if ends, found := load.FindEnds(titles); found && !p.edges && p.convention == plain && p.source.Table.ID == "" {
		l.Note(p.source, "the rows were read as nodes, as they have an ID; for edges use %s",
			p.source.TableFlags("--source", titles[ends.Source], "--target", titles[ends.Target]))
	}
}
