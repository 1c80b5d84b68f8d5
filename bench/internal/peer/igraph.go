package peer

import (
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
)

// IGraph is the peer for the algorithms, and for nothing else.
const IGraph = "igraph"

// prepareIGraph finds a Python that has igraph. The system's own has Debian's package even where another comes first.
func prepareIGraph(ctx context.Context) ([]string, error) {
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		// -I keeps the working directory off the path, where the folder igraph would pass for the module.
		if exec.CommandContext(ctx, python, "-I", "-c", "import igraph").Run() == nil {
			return []string{python, "-I", filepath.Join("igraph", "run.py")}, nil
		}
	}
	return nil, fmt.Errorf("python3-igraph %w", ErrMissingTool)
}
