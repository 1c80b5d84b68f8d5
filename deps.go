//go:build deps

package wend

// Holds the design's dependencies in go.mod until the packages that use them exist.
import (
	_ "github.com/cockroachdb/apd/v3"
	_ "github.com/cucumber/gherkin/go/v42"
	_ "github.com/gofrs/flock"
	_ "github.com/google/uuid"
	_ "github.com/jedib0t/go-pretty/v6/table"
	_ "github.com/peterh/liner"
	_ "github.com/puzpuzpuz/xsync/v3"
	_ "github.com/schollz/progressbar/v3"
	_ "github.com/spf13/cobra"
	_ "github.com/stretchr/testify/require"
	_ "github.com/vmihailenco/msgpack/v5"
	_ "golang.org/x/term"
	_ "golang.org/x/text/encoding/charmap"
	_ "pgregory.net/rapid"
)
