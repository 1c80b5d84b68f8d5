package exchange

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/csv"
	"github.com/wendgraph/wend/persist/dot"
	"github.com/wendgraph/wend/persist/elias"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/gexf"
	"github.com/wendgraph/wend/persist/graphml"
	"github.com/wendgraph/wend/persist/graphson"
	"github.com/wendgraph/wend/persist/nodelink"
)

var writers = map[format.Format]func(context.Context, *graph.Graph, io.Writer, Options) error{
	format.GraphML: graphml.Write, format.GraphSON: graphson.Write, format.Elias: elias.Write, format.DOT: dot.Write,
	format.NodeLink: nodelink.Write, format.GEXF: gexf.Write,
}

func checkFormat(f format.Format) error {
	if f != format.CSV && writers[f] == nil {
		return fmt.Errorf("the format %q is none of csv, graphml, graphson, elias, nodelink, gexf and dot", f)
	}
	return nil
}

// Export writes a graph to a file or, as CSV, to nodes.csv and edges.csv in a folder, which it makes if
// need be. If the path ends in ".gz" the files are gzipped. Each replaces an older one at a stroke, when
// all are complete, and an error leaves nothing behind. A file of a wend database is never replaced:
// that is an error that wraps fs.ErrExist.
//
// What the format cannot hold is an error that wraps [format.ErrLossy], unless Options.Lossy is set.
func Export(ctx context.Context, g *graph.Graph, f format.Format, path string, options Options) error {
	if err := checkFormat(f); err != nil {
		return err
	}
	if f != format.CSV {
		return replace([]string{path}, func(out []io.Writer) error { return Write(ctx, g, f, out[0], options) })
	}
	return exportFolder(ctx, g, path, options)
}

func exportFolder(ctx context.Context, g *graph.Graph, path string, options Options) error {
	isSeparator := func(r rune) bool { return r == '/' || r == filepath.Separator }
	folder := cmp.Or(strings.TrimRightFunc(path, isSeparator), path)
	if err := spareDatabases(folder); err != nil {
		return err
	}
	err := os.Mkdir(path, 0o777)
	made := err == nil
	if !made && !errors.Is(err, fs.ErrExist) {
		return err
	}
	suffix := ".csv"
	if gzipped(filepath.Clean(path)) {
		suffix += ".gz"
	}
	inFolder := folder + string(filepath.Separator)
	paths := []string{inFolder + "nodes" + suffix, inFolder + "edges" + suffix}
	err = replace(paths, func(out []io.Writer) error { return csv.Write(ctx, g, out[0], out[1], options) })
	switch {
	case !made:
		return err
	case err != nil:
		_ = os.Remove(path)
		return err
	}
	return syncParent(folder)
}

func gzipped(path string) bool { return strings.EqualFold(filepath.Ext(path), ".gz") }

// Write is [Export] to a writer, which after an error may have part of the graph. CSV needs two: see [csv.Write].
func Write(ctx context.Context, g *graph.Graph, f format.Format, to io.Writer, options Options) error {
	if f == format.CSV {
		return errors.New("CSV is two files, nodes.csv and edges.csv, so it needs a folder")
	}
	if err := checkFormat(f); err != nil {
		return err
	}
	return writers[f](ctx, g, to, options)
}
