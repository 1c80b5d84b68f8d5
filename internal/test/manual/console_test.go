package manual

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A command is a line of a console block that starts with "$ ", and the text under it.
type command struct{ place, line, shown string }

func (p page) commands(t *testing.T) (all []command) {
	for _, b := range p.blocks {
		if b.language != "console" {
			continue
		}
		for i, line := range b.lines {
			if typed, ok := strings.CutPrefix(line, "$ "); ok {
				all = append(all, command{place: b.place, line: typed})
				continue
			}
			require.NotZero(t, i, "%s: a console block starts with a command", b.place)
			all[len(all)-1].shown += line + "\n"
		}
	}
	return all
}

var word = regexp.MustCompile(`"[^"]*"|'[^']*'|\S+`)

// words splits a line as a shell does, if quotes stand only around whole words.
func words(line string) []string {
	all := word.FindAllString(line, -1)
	for i, w := range all {
		if w[0] == '"' || w[0] == '\'' {
			all[i] = w[1 : len(w)-1]
		}
	}
	return all
}

// run checks what a wend command prints. "cat FILE" creates the file that it shows.
func (c command) run(t *testing.T, binary, dir string) {
	args := words(c.line)
	if len(args) == 2 && args[0] == "cat" {
		require.NoError(t, os.WriteFile(filepath.Join(dir, args[1]), []byte(c.shown), 0o600))
		return
	}
	require.Equal(t, "wend", args[0], "%s: only wend and cat can be run; mark the block sh", c.place)
	var output bytes.Buffer
	process := exec.CommandContext(t.Context(), binary, args[1:]...)
	process.Dir, process.Stdout, process.Stderr = dir, &output, &output
	err := process.Run()
	assert.Equal(t, c.shown, output.String(), "%s: %s", c.place, c.line)
	if !strings.Contains("\n"+c.shown, "\nwend: ") {
		assert.NoError(t, err, "%s: %s", c.place, c.line)
	}
}

// quickStart is the README's first command, which has no prompt so that it can be pasted. The sentence after it
// gives its output.
func quickStart(t *testing.T) command {
	blocks := readPage(t, "README.md").blocks
	args, ok := strings.CutPrefix(blocks[0].lines[0], "go run ./cmd/wend ")
	require.True(t, ok, "the README starts by running the command")
	readme := strings.Join(readLines(t, filepath.Join(root, "README.md")), "\n")
	shown := regexp.MustCompile("The first prints `(.+?)` and `(.+?)`").FindStringSubmatch(readme)
	require.NotNil(t, shown, "the README says what the command prints")
	return command{blocks[0].place, "wend " + args, strings.Join(shown[1:], "\n") + "\n"}
}

func TestCommandsPrintWhatIsShown(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds the command")
	}
	binary := filepath.Join(t.TempDir(), "wend.exe")
	output, err := exec.CommandContext(t.Context(), "go", "build", "-buildvcs=false", "-o", binary, root+"/cmd/wend").CombinedOutput()
	require.NoError(t, err, "%s", output)

	quickStart(t).run(t, binary, t.TempDir())
	for _, p := range pages(t) {
		dir := t.TempDir() // a page's commands build on each other
		for _, c := range p.commands(t) {
			c.run(t, binary, dir)
		}
	}
}

func TestTheTutorialShowsTheFilesOfItsProgram(t *testing.T) {
	commands := readPage(t, "docs/tutorial.md").commands(t)
	for _, name := range []string{"people.csv", "knows.csv"} {
		i := slices.IndexFunc(commands, func(c command) bool { return c.line == "cat "+name })
		require.NotEqual(t, -1, i, name)
		assert.Equal(t, strings.Join(readLines(t, filepath.Join(root, "examples", "tutorial", name)), "\n"), commands[i].shown)
	}
}
