package peer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// The peers' names, which in lower case are also their folders in the benchmark's own.
const (
	Kuzu   = "Kuzu"
	Cayley = "Cayley"
	DuckDB = "DuckDB" // for LSQB, and for nothing else
)

// KuzuPackage is where [Prepare] installs Kuzu.
var KuzuPackage = filepath.Join("kuzu", "node_modules", "kuzu")

// ErrMissingTool means that a peer cannot run on this machine.
var ErrMissingTool = errors.New("is not installed")

// Prepare installs or builds a peer, from its folder in the working directory, and returns its command.
func Prepare(ctx context.Context, name, scratch string, log io.Writer) ([]string, error) {
	switch name {
	case Kuzu:
		return prepareNode(ctx, name, "run.js", log)
	case IGraph:
		return prepareIGraph(ctx)
	}
	binary := filepath.Join(scratch, "cayley.exe") // Windows needs the ending, and no other system minds it
	return []string{binary}, runIn(ctx, "cayley", log, "go", "build", "-o", binary, ".")
}

// PrepareLDBC is Prepare for a peer's program for the LDBC workloads.
func PrepareLDBC(ctx context.Context, name string, log io.Writer) ([]string, error) {
	return prepareNode(ctx, name, "ldbc.js", log)
}

func prepareNode(ctx context.Context, name, program string, log io.Writer) ([]string, error) {
	folder := strings.ToLower(name)
	command := []string{"node", filepath.Join(folder, program)}
	if _, err := exec.LookPath("node"); err != nil {
		return nil, fmt.Errorf("node (Node.js) %w", ErrMissingTool)
	}
	if _, err := os.Stat(filepath.Join(folder, "node_modules", ".package-lock.json")); err == nil { // npm writes it last
		return command, nil
	}
	return command, runIn(ctx, folder, log, "npm", "install", "--no-package-lock", "--no-audit", "--no-fund")
}

func runIn(ctx context.Context, folder string, log io.Writer, tool string, args ...string) error {
	if _, err := os.Stat(folder); err != nil {
		return fmt.Errorf("peers need the folder bench as the working directory: %w", err)
	}
	if _, err := exec.LookPath(tool); err != nil {
		return fmt.Errorf("%s %w", tool, ErrMissingTool)
	}
	fmt.Fprintf(log, "%s %s in %s\n", tool, args[0], folder)
	command := exec.CommandContext(ctx, tool, args...)
	command.Dir, command.Stdout, command.Stderr = folder, log, log
	if err := command.Run(); err != nil {
		return fmt.Errorf("%s %s in %s: %w", tool, args[0], folder, err)
	}
	return nil
}
