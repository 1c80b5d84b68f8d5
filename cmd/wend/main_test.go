//go:build unix

package main

import (
	"bufio"
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// TestMain lets the test binary stand in for the command, for what takes a process of its own.
func TestMain(m *testing.M) {
	if os.Getenv("WEND_TEST_AS_COMMAND") != "" {
		main()
	}
	os.Exit(m.Run())
}

type process struct {
	*exec.Cmd
	input  io.WriteCloser
	output io.ReadCloser
	stderr bytes.Buffer
}

func start(t *testing.T, args ...string) *process {
	p := &process{Cmd: exec.CommandContext(t.Context(), os.Args[0], args...)}
	p.Env, p.Stderr = append(os.Environ(), "WEND_TEST_AS_COMMAND=1"), &p.stderr
	var err error
	p.input, err = p.StdinPipe()
	require.NoError(t, err)
	p.output, err = p.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, p.Start())
	return p
}

func (p *process) firstLine(t *testing.T) string {
	line, err := bufio.NewReader(p.output).ReadString('\n')
	require.NoError(t, err)
	return line
}

func (p *process) status() int {
	_ = p.Wait()
	return p.ProcessState.ExitCode()
}

func TestAClosedPipeEndsQuietly(t *testing.T) {
	p := start(t, "query", "--sample", "norse", "g.V().repeat(both()).times(6)")
	assert.Contains(t, p.firstLine(t), "label")
	require.NoError(t, p.output.Close())
	assert.Equal(t, 0, p.status())
	assert.Empty(t, p.stderr.String())
}

func TestASignalEndsAScriptThatWouldKeepGoing(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		p := start(t, "query", "--sample", "norse", "--keep-going", "g.inject(1); g.V().repeat(both()).times(60).path().count(); g.inject(2)")
		assert.Equal(t, "1\n", p.firstLine(t))
		require.NoError(t, p.Process.Signal(signal))
		rest, err := io.ReadAll(p.output)
		require.NoError(t, err)
		assert.Empty(t, rest)
		assert.Equal(t, 1, p.status())
		assert.Equal(t, "wend: interrupted\n", p.stderr.String())
	}
}

func TestCtrlCDuringAFirstImportLeavesNothing(t *testing.T) {
	folder := t.TempDir()
	p := start(t, "import", "--db", filepath.Join(folder, "db"), "/dev/stdin")
	// More than a pipe holds, so the import has begun when the write returns.
	_, err := io.WriteString(p.input, "source,target\n"+strings.Repeat("a,b\n", 100_000))
	require.NoError(t, err)
	require.NoError(t, p.Process.Signal(os.Interrupt))
	assert.Equal(t, 1, p.status())
	assert.Equal(t, "wend: interrupted\n", p.stderr.String())
	left, err := os.ReadDir(folder)
	require.NoError(t, err)
	assert.Empty(t, left)
}

func TestWhatWasAcknowledgedSurvivesAKill(t *testing.T) {
	db := filepath.Join(t.TempDir(), "db")
	writer := start(t, "query", "--db", db, "--file", "-", "--format", "json")
	_, err := io.WriteString(writer.input, "g.addV('kept').count()\n")
	require.NoError(t, err)
	assert.Equal(t, "[1]\n", writer.firstLine(t))
	require.NoError(t, writer.Process.Kill())
	writer.status()

	reader := start(t, "query", "--db", db, "g.V().label()")
	assert.Equal(t, "kept\n", reader.firstLine(t))
	assert.Equal(t, 0, reader.status())
}
