package cli_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/cmd/wend/internal/cli"
)

var (
	commandLine = regexp.MustCompile(`(?m)^  ([a-z]+)  +[A-Z]`)
	flagLine    = regexp.MustCompile(`(?m)^ +((?:-\w, )?--[\w-]+)( \S+)?  `)
)

func TestFlagsAreTheRecordedOnes(t *testing.T) {
	help := func(args ...string) string {
		var out strings.Builder
		require.Zero(t, cli.Run(t.Context(), append(args, "--help"), nil, &out, &out))
		return out.String()
	}
	var offered []string
	for _, command := range commandLine.FindAllStringSubmatch(help(), -1) {
		for _, flag := range flagLine.FindAllStringSubmatch(help(command[1]), -1) {
			line := command[1] + " " + flag[1]
			if flag[2] != "" {
				line += " VALUE"
			}
			offered = append(offered, line)
		}
	}
	recorded, err := os.ReadFile("testdata/flags.txt")
	require.NoError(t, err)
	promised := strings.FieldsFunc(string(recorded), func(r rune) bool { return r == '\n' || r == '\r' })
	assert.Subset(t, offered, promised, "a promised flag is gone or changed")
	assert.Subset(t, promised, offered, "a flag is new: to promise it, add it to testdata/flags.txt")
}
