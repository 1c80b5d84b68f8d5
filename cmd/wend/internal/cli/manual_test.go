package cli_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func manual(t *testing.T) string {
	text, err := os.ReadFile("../../../../docs/cli.md")
	require.NoError(t, err)
	return string(text)
}

func TestTheManualShowsWhatCommandsPrint(t *testing.T) {
	blocks := regexp.MustCompile("(?s)```console\n(.*?)```").FindAllStringSubmatch(manual(t), -1)
	require.NotEmpty(t, blocks)
	for _, block := range blocks {
		for _, example := range strings.Split(block[1], "$ wend ")[1:] {
			line, want, _ := strings.Cut(example, "\n")
			args := regexp.MustCompile(`"[^"]*"|\S+`).FindAllString(line, -1)
			for i := range args {
				args[i] = strings.Trim(args[i], `"`)
			}
			o := wend(t, args...)
			assert.Equal(t, want, o.stdout+o.stderr, line)
		}
	}
}

func TestTheManualHasEveryFlag(t *testing.T) {
	for _, command := range []string{"query", "shell", "import", "export", "info", "check", "backup"} {
		for _, flag := range regexp.MustCompile(`--[a-z-]+`).FindAllString(ok(t, command, "--help"), -1) {
			assert.True(t, strings.Contains(manual(t), flag), flag)
		}
	}
}
