package xmlgraph

import (
	"encoding/xml"
	"errors"
	"fmt"
	"html"
	"maps"
	"regexp"
	"strings"
)

// A file may declare entities in its own DTD, and one may use another:
//
//	<!DOCTYPE graphml [ <!ENTITY firm "Acme"> <!ENTITY lab "&firm; Labs"> ]>
//
// encoding/xml only looks entities up in a table, so they are expanded here, once. Nothing outside the file is
// ever read. Two bounds keep a small file from growing without end: one on the table, against entities that
// double each other, and one on all uses together, against a long entity that is used many times.
const (
	maxDeclared     = 1 << 20  // bytes of all entities, expanded
	maxEntityDepth  = 32       // of entities within entities
	freeExpansion   = 16 << 20 // bytes that uses may add to any file
	expansionFactor = 16       // and how many more for each byte of the file
)

var (
	errExpansion = errors.New("the entities make the file many times larger, which is beyond the bound on their expansion")

	entityDeclaration = regexp.MustCompile(`<!ENTITY\s+([^\s%"']+)\s+(?:"([^"]*)"|'([^']*)'|(SYSTEM|PUBLIC))`)
	entityReference   = regexp.MustCompile(`&([^\s&;]+);`)
	predefined        = map[string]string{"lt": "<", "gt": ">", "amp": "&", "apos": "'", "quot": `"`}
)

// entities are those that a file declares.
type entities struct {
	declared map[string]string // as written
	texts    map[string]string // expanded, for the decoder
	refused  map[string]error  // why one cannot be used; only a use is an error
	size     int               // of the expanded texts

	longestName int
	reference   []byte // the part of "&name;" that has been read
	allowance   int    // bytes that uses may still add
}

func declareEntities(doctype string) *entities {
	e := &entities{declared: map[string]string{}, texts: map[string]string{}, refused: map[string]error{}, allowance: freeExpansion}
	var names []string
	for _, m := range entityDeclaration.FindAllStringSubmatch(doctype, -1) {
		name, text, external := m[1], m[2]+m[3], m[4] != ""
		if _, repeated := e.declared[name]; repeated || predefined[name] != "" { // the first declaration holds
			continue
		}
		names, e.declared[name], e.longestName = append(names, name), text, max(e.longestName, len(name))
		if external {
			e.refused[name] = errors.New("is external, and wend reads nothing outside the file")
		} else if strings.Contains(text, "<") {
			e.refused[name] = errors.New("holds markup, and wend expands only text")
		}
	}
	for _, name := range names {
		_, _ = e.expand(name, 0) // the result is kept in texts or refused
	}
	table := maps.Clone(xml.HTMLEntity)
	maps.Copy(table, e.texts)
	maps.DeleteFunc(table, func(name, _ string) bool { return e.refused[name] != nil })
	e.texts = table
	return e
}

// expand returns the text that a reference stands for.
func (e *entities) expand(name string, depth int) (string, error) {
	if text, done := e.texts[name]; done || e.refused[name] != nil {
		return text, e.refused[name]
	}
	written, declared := e.declared[name]
	if !declared {
		if text := html.UnescapeString("&" + name + ";"); !strings.HasSuffix(text, ";") || text == ";" { // a character
			return text, nil
		}
		return "", fmt.Errorf("uses &%s;, which is not declared", name)
	}
	if depth > maxEntityDepth {
		return "", errors.New("uses itself, or entities that are nested too deep")
	}
	var failure error
	e.size += len(written)
	text := entityReference.ReplaceAllStringFunc(written, func(reference string) (inner string) {
		if failure == nil {
			inner, failure = e.expand(reference[1:len(reference)-1], depth+1)
			e.size += len(inner)
		}
		if failure == nil && e.size > maxDeclared {
			failure = fmt.Errorf("expands beyond the bound of %d bytes for all entities", maxDeclared)
		}
		return inner
	})
	if failure != nil {
		e.refused[name] = failure
		return "", failure
	}
	e.texts[name] = text
	return text, nil
}

// watch takes each byte of the file. If it ends a reference, watch returns the size of that entity.
func (e *entities) watch(b byte) (expansion int, err error) {
	e.allowance += expansionFactor
	switch {
	case b == '&':
		e.reference = append(e.reference[:0], b)
	case len(e.reference) == 0:
	case b == ';':
		expansion = len(e.texts[string(e.reference[1:])])
		e.reference = e.reference[:0]
	case len(e.reference) <= e.longestName:
		e.reference = append(e.reference, b)
	default:
		e.reference = e.reference[:0]
	}
	e.allowance -= expansion
	if e.allowance < 0 {
		return 0, errExpansion
	}
	return expansion, nil
}

// explain returns the real cause if the decoder's message is about an entity that was refused, and else nil.
func (e *entities) explain(message string) error {
	m := entityReference.FindStringSubmatch(message)
	if e == nil || m == nil || e.refused[m[1]] == nil {
		return nil
	}
	return fmt.Errorf("the entity %s %w", m[0], e.refused[m[1]])
}
