// Package exchange imports and exports graphs in the files of other tools: CSV, edge lists, GraphML, GraphSON,
// node-link JSON, GEXF, GML and more. It tells the format of a file from its content.
package exchange

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/base/text"
	"github.com/wendgraph/wend/persist/csv"
	"github.com/wendgraph/wend/persist/elias"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/gexf"
	"github.com/wendgraph/wend/persist/gml"
	"github.com/wendgraph/wend/persist/graphml"
	"github.com/wendgraph/wend/persist/graphson"
	"github.com/wendgraph/wend/persist/internal/load"
	"github.com/wendgraph/wend/persist/nodelink"
)

type (
	// Options adjust an import or an export.
	Options = format.Options
	// A Report tells what an import did.
	Report = format.Report
)

type reader struct {
	format      format.Format
	read        func(context.Context, *graph.Graph, []format.File, Options) (Report, error)
	takesTables bool
}

// readers are in the order of loading. Tables come last, as their edges may join the nodes of any file.
var readers = []reader{
	{format.GraphSON, graphson.Read, false},
	{format.GraphML, graphml.Read, false},
	{format.GEXF, gexf.Read, false},
	{format.GML, gml.Read, false},
	{format.Elias, elias.Read, false},
	{format.NodeLink, nodelink.Read, true},
	{format.CSV, csv.Read, true},
	{format.EdgeList, csv.Read, true},
	{format.AdjacencyList, csv.Read, true},
	{format.MatrixMarket, csv.Read, true},
}

// Import adds the nodes and edges of files to a writable graph. The files may be in any order and in
// several formats, plain or gzipped. A folder stands for the tables in it, and the files of Options.Tables are read
// even if the paths lack them. An element with an ID that the graph has already is updated.
//
// After an error the graph has part of the input, so call Import in a transaction.
func Import(ctx context.Context, g *graph.Graph, paths []string, options Options) (Report, error) {
	paths, notes, err := expand(paths, options.Tables)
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
	report, err := Read(ctx, g, files, options)
	report.Notes = append(notes, report.Notes...)
	return report, err
}

func sizeOf(file *os.File) int64 {
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		return info.Size()
	}
	return 0
}

// Read is [Import] for files that are open, or any other readers. A file that has several of Options.Tables must be
// given once for each.
func Read(ctx context.Context, g *graph.Graph, files []format.File, options Options) (Report, error) {
	var total Report
	groups, err := byFormat(files, options)
	if err == nil {
		err = checkTables(groups, options.Tables)
	}
	if err != nil {
		return total, cmp.Or(ctx.Err(), err)
	}
	ctx = load.Together(ctx, g)
	var bytesBefore, bytesOfGroup int64
	if progress, size := options.Progress, load.TotalSize(files); progress != nil {
		options.Progress = func(done, _ int64) {
			bytesOfGroup = done
			progress(bytesBefore+done, size)
		}
	}
	for _, r := range readers {
		if len(groups[r.format]) == 0 {
			continue
		}
		report, err := r.read(ctx, g, groups[r.format], options)
		bytesBefore += bytesOfGroup
		total = load.Sum(total, report)
		if err != nil {
			return total, err
		}
	}
	return total, nil
}

func byFormat(files []format.File, options Options) (map[format.Format][]format.File, error) {
	names := slice.Map(readers, func(r reader) string { return string(r.format) })
	if options.Format != "" && !slices.Contains(names, string(options.Format)) {
		return nil, fmt.Errorf("--input-format: %q is none of %s", options.Format, strings.Join(names, ", "))
	}
	if err := text.CheckEncoding(options.Encoding); err != nil {
		return nil, err
	}
	groups := map[format.Format][]format.File{}
	for _, file := range files {
		decoded := text.NewReader(file.Reader, options.Encoding)
		head, _, err := decoded.Head()
		var found format.Format
		if err == nil {
			found, err = detect(head, file.Name, options)
		}
		if err != nil {
			return nil, &format.Error{File: file.Name, Err: err}
		}
		file.Reader = decoded
		groups[found] = append(groups[found], file)
	}
	return groups, nil
}

// checkTables returns an error for a Table that would have no effect.
func checkTables(groups map[format.Format][]format.File, tables []format.Table) error {
	for _, table := range tables {
		applies := func(file format.File) bool {
			return table.File == "" || len(load.TablesFor(file.Name, []format.Table{table})) > 0
		}
		if slices.ContainsFunc(readers, func(r reader) bool { return r.takesTables && slices.ContainsFunc(groups[r.format], applies) }) {
			continue
		}
		const rule = "columns, labels and ID spaces can be named only for tables and node-link JSON"
		if table.File == "" {
			return errors.New(rule + ", and no file is either")
		}
		return fmt.Errorf("--table %s: %s, and this is neither, or is not among the files", table.File, rule)
	}
	return nil
}
