// Package exchange imports and exports graphs in the files of other tools: CSV, edge lists, GraphML,
// GraphSON 3, EliasDB's JSON and DOT. It tells the format of a file from its content.
package exchange

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/text"
	"github.com/wendgraph/wend/persist/csv"
	"github.com/wendgraph/wend/persist/elias"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/graphml"
	"github.com/wendgraph/wend/persist/graphson"
	"github.com/wendgraph/wend/persist/internal/load"
)

type (
	// Options adjust an import or an export.
	Options = format.Options
	// A Report tells what an import did.
	Report = format.Report
)

type reader struct {
	format format.Format
	read   func(context.Context, *graph.Graph, []format.File, Options) (Report, error)
}

// readers are in the order of loading. Tables come last, as their edges may join the nodes of any file.
var readers = []reader{
	{format.GraphSON, graphson.Read},
	{format.GraphML, graphml.Read},
	{format.Elias, elias.Read},
	{format.CSV, csv.Read},
	{format.EdgeList, csv.Read},
}

// Import adds the nodes and edges of files to a writable graph. The files may be in any order and in
// several formats, plain or gzipped. A folder stands for the CSV files in it. An element with an ID
// that the graph has already is updated.
//
// After an error the graph has part of the input, so call Import in a transaction.
func Import(ctx context.Context, g *graph.Graph, paths []string, options Options) (Report, error) {
	paths, err := expand(paths)
	if err != nil {
		return Report{}, err
	}
	var files []format.File
	for _, path := range paths {
		file, err := os.Open(path)
		if err != nil {
			return Report{}, err
		}
		defer file.Close()
		// Closing ends a read that waits on a pipe.
		defer context.AfterFunc(ctx, func() { _ = file.Close() })()
		files = append(files, format.File{Reader: file, Name: path, Size: sizeOf(file)})
	}
	return Read(ctx, g, files, options)
}

func sizeOf(file *os.File) int64 {
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		return info.Size()
	}
	return 0
}

func expand(paths []string) (files []string, err error) {
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			files = append(files, path)
			continue
		}
		entries, err := os.ReadDir(path)
		if err != nil {
			return nil, err
		}
		before := len(files)
		for _, entry := range entries {
			name := strings.TrimSuffix(strings.ToLower(entry.Name()), ".gz")
			if filepath.Ext(name) == ".csv" && name[0] != '.' && !entry.IsDir() {
				files = append(files, filepath.Join(path, entry.Name()))
			}
		}
		if len(files) == before {
			return nil, fmt.Errorf("%s is a folder without CSV files", path)
		}
	}
	return files, nil
}

// Read is [Import] for files that are open, or any other readers.
func Read(ctx context.Context, g *graph.Graph, files []format.File, options Options) (total Report, err error) {
	groups, err := byFormat(files, options)
	if err != nil {
		return total, cmp.Or(ctx.Err(), err)
	}
	var before, current int64
	if progress, size := options.Progress, load.TotalSize(files); progress != nil {
		options.Progress = func(done, _ int64) {
			current = done
			progress(before+done, size)
		}
	}
	for _, r := range readers {
		if len(groups[r.format]) == 0 {
			continue
		}
		report, err := r.read(ctx, g, groups[r.format], options)
		before += current
		total.Nodes += report.Nodes
		total.Edges += report.Edges
		total.Updated += report.Updated
		total.Skipped += report.Skipped
		total.Notes = append(total.Notes, report.Notes...)
		if err != nil {
			return total, err
		}
	}
	return total, nil
}

func byFormat(files []format.File, options Options) (map[format.Format][]format.File, error) {
	if options.Format != "" && !slices.ContainsFunc(readers, func(r reader) bool { return r.format == options.Format }) {
		return nil, fmt.Errorf("--input-format: %q is none of csv, edgelist, graphml, graphson and elias", options.Format)
	}
	if err := text.CheckEncoding(options.Encoding); err != nil {
		return nil, err
	}
	groups := map[format.Format][]format.File{}
	for _, file := range files {
		decoded := text.NewReader(file.Reader, options.Encoding)
		head, _, err := decoded.Head()
		found := options.Format
		if found == "" && err == nil {
			found, err = detect(head, file.Name)
		}
		if err != nil {
			return nil, &format.Error{File: file.Name, Err: err}
		}
		file.Reader = decoded
		groups[found] = append(groups[found], file)
	}
	return groups, nil
}
