package cli_test

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/cmd/wend/internal/cli"
)

type outcome struct {
	status         int
	stdout, stderr string
}

func feed(t *testing.T, stdin string, args ...string) outcome {
	var stdout, stderr bytes.Buffer
	status := cli.Run(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

func wend(t *testing.T, args ...string) outcome { return feed(t, "", args...) }

// ok returns the output of a command that must succeed in silence.
func ok(t *testing.T, args ...string) string {
	t.Helper()
	o := wend(t, args...)
	require.Equal(t, outcome{stdout: o.stdout}, o, args)
	return o.stdout
}

// fails returns the complaint of a command that must fail.
func fails(t *testing.T, args ...string) string {
	t.Helper()
	o := wend(t, args...)
	require.Equal(t, 1, o.status, "%q: %+v", args, o)
	return o.stderr
}

// inFolder moves the test to a new folder with files, given as alternating names and contents.
func inFolder(t *testing.T, files ...string) {
	t.Chdir(t.TempDir())
	for i := 0; i < len(files); i += 2 {
		require.NoError(t, os.WriteFile(files[i], []byte(files[i+1]), 0o600))
	}
}

// contents returns the files of the present folder.
func contents(t *testing.T) map[string]string {
	entries, err := os.ReadDir(".")
	require.NoError(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		data, err := os.ReadFile(entry.Name())
		require.NoError(t, err)
		files[entry.Name()] = string(data)
	}
	return files
}

// A conversation is a running command whose input is a pipe.
type conversation struct {
	t      *testing.T
	input  io.WriteCloser
	output *bufio.Reader
	status chan int
}

func converse(ctx context.Context, t *testing.T, args ...string) conversation {
	stdin, input := io.Pipe()
	output, stdout := io.Pipe()
	c := conversation{t, input, bufio.NewReader(output), make(chan int, 1)}
	go func() {
		c.status <- cli.Run(ctx, args, stdin, stdout, io.Discard)
		stdout.Close()
	}()
	t.Cleanup(func() { input.Close() })
	return c
}

func (c conversation) ask(statement string) string {
	_, err := io.WriteString(c.input, statement+"\n")
	require.NoError(c.t, err)
	line, err := c.output.ReadString('\n')
	require.NoError(c.t, err)
	return strings.TrimSuffix(line, "\n")
}

func (c conversation) end() int {
	c.input.Close()
	return <-c.status
}

const (
	nodesCSV = "~id,~label,name:String,age:Int\n1,person,Ada,36\n2,person,Bo,41\n"
	edgesCSV = "~id,~from,~to,~label\n3,1,2,knows\n"

	insertNode = `{"InsertNodes":{"count":1,"values":{"Single":[{"key":{"String":"k"},"value":{"I64":5}}]},"aliases":[],"ids":{"Ids":[]}}}`
	selectNode = `{"SelectValues":{"keys":[],"ids":{"Ids":[{"Id":1}]}}}`
	endless    = "g.V().repeat(both()).times(60).path().count()"
)
