// Package explorer is the page that a server shows at its root, and the answers that the page asks for. It
// knows no transport. Each answer is bounded, and has notes that say what it leaves out.
//
// Values reach the page as text, never as JSON numbers, since JavaScript would round them.
package explorer

import (
	"embed"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/agdb"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/session"
)

// Files holds the page, in the folder "page".
//
//go:embed page
var Files embed.FS

// Policy is the page's content security policy. It loads only the server's own files, and trusted types without
// a policy make the browser refuse every way of turning a string into markup or code.
const Policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

// The most that one answer has. docs/explorer.md lists them.
const (
	mostRows       = 5_000
	mostRowBytes   = 4 << 20
	mostColumns    = 50
	mostNodes      = 2_000
	mostEdges      = 10_000
	mostNeighbours = 100
	mostProps      = 500
	mostGroups     = 500 // labels, edge types, or keys of one of them
	mostQueryBytes = 256 << 10
	keySample      = 10_000    // the elements of a group whose keys the schema reads
	mostVisits     = 2_000_000 // the values and edges that are looked at for one picture

	longestText = 2_000 // characters
	longestName = 200
)

var (
	// ErrRequest means that the page, or whatever stands in for it, asked for something that does not exist.
	ErrRequest = errors.New("the request is not valid")
	// ErrGone means that a node or edge has been deleted since the page was given it.
	ErrGone = errors.New("this is no longer in the graph")
)

// An Explorer answers for one database.
type Explorer struct {
	DB      *wend.DB
	Agdb    *agdb.DB // the same database, with the release whose answers it gives
	Options session.Options
}

// view calls read with the current version of the graph.
func (x Explorer) view(read func(*graph.Graph) error) error {
	return x.DB.View(func(tx *wend.Tx) error { return read(tx.Graph()) })
}

// checkWrite refuses a query that writes, if the server is read-only.
func (x Explorer) checkWrite(writes bool) error {
	if writes && x.Options.ReadOnly != "" {
		return fmt.Errorf("%w: the query writes, and %s", session.ErrForbidden, x.Options.ReadOnly)
	}
	return nil
}

// clip cuts a text to a number of characters, and ends it in an ellipsis if it was longer.
func clip(text string, longest int) string {
	if len(text) <= longest || utf8.RuneCountInString(text) <= longest {
		return text
	}
	return fmt.Sprintf("%.*s…", longest, text)
}

// textOf returns a value as it prints. Values share their parts, so a small one can stand for an enormous text.
func textOf(v graph.Value, longest int) string {
	if v.Kind() != graph.KindString && v.Footprint().Bytes > mostRowBytes {
		return fmt.Sprintf("(a %s that is too large to show)", v.Kind())
	}
	return clip(v.String(), longest)
}

// grouped writes a count with commas between its thousands.
func grouped(n int) string {
	if n < 1000 {
		return fmt.Sprint(n)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), n%1000)
}

func isBlank(text string) bool { return strings.TrimSpace(text) == "" }
