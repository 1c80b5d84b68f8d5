package exchange

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/wendgraph/wend/persist/internal/load"
)

// A foreignFormat is one that wend does not read. It is known by its start, its extension or its root element.
type foreignFormat struct {
	name       string
	start      *regexp.Regexp
	extensions []string
	root       string
	advice     func(path string) string
}

func say(advice string) func(string) string { return func(string) string { return advice } }

func convertWith(command func(path string) string) func(string) string {
	return func(path string) string { return "convert it with: " + command(path) }
}

func withNetworkX(reader string) func(string) string {
	return convertWith(func(path string) string { return load.NetworkXCommand(reader, path) })
}

func withAwk(program, out string) func(string) string {
	return convertWith(func(path string) string { return load.ShellWords("awk", program, path) + " > " + out })
}

var (
	withGephi  = say("open it in Gephi, and export it as GEXF")
	withRDFLib = convertWith(func(path string) string {
		const program = `import csv, rdflib, sys; out = csv.writer(sys.stdout); out.writerow(["source", "predicate", "target"]); ` +
			`out.writerows(rdflib.Graph().parse(sys.argv[1]))`
		return load.ShellWords("python3", "-c", program, path) + " > edges.csv"
	})
)

// The awk programs that write an edge table. None of them has a single quote, so that they read well in a shell.
const (
	sifToTable = `BEGIN { OFS = "\t"; print "source", "interaction", "target" } { sub(/\r$/, ""); n = split($0, f, /\t/ ? "\t" : " "); ` +
		`for (i = 3; i <= n; i++) print f[1], f[2], f[i] }`
	dimacsToTable = `BEGIN { print "source,target,weight" } $1 == "a" || $1 == "e" { print $2 "," $3 "," $4 }`
)

var foreignFormats = []foreignFormat{
	{name: "DOT", start: regexp.MustCompile(`^(?i)(\s|//[^\r\n]*|/\*(?s:.*?)\*/)*(strict\s+)?(di)?graph(\s+[^\s,;]+|\s*"[^"]*")?\s*\{`),
		advice: convertWith(func(path string) string { return load.ShellWords("gv2gml", "-o", "graph.gml", path) })},
	{name: "Pajek", start: regexp.MustCompile(`^(?i)(\s|%[^\r\n]*)*\*(network|vertices)\b`), advice: withNetworkX("read_pajek")},
	{name: "LEDA", start: regexp.MustCompile(`^(\s|#[^\r\n]*)*LEDA\.GRAPH`), advice: withNetworkX("read_leda")},
	{name: "graph6", start: regexp.MustCompile(`^>>graph6<<`), extensions: []string{".g6"}, advice: withNetworkX("read_graph6")},
	{name: "RDF", start: regexp.MustCompile(`^(\s|#[^\r\n]*)*((?i:@?(prefix\s+\S*:|base))\s*<|(<[^\s>]+>|_:\S+)\s+<[^\s>]+>\s+[<"_][^\r\n]*\.\s*([\r\n]|$))`),
		extensions: []string{".nt", ".ttl", ".n3"}, root: "RDF", advice: withRDFLib},
	{name: "RDF as JSON-LD", start: regexp.MustCompile(`^\[?\s*\{\s*"@(context|graph|id)"`), advice: withRDFLib},
	{name: "GraphSON 1 with embedded types", start: regexp.MustCompile(`^\{\s*"@class"\s*:`),
		advice: say("read it in the Gremlin Console with GraphSONVersion.V1_0, and save it with g.io('graph.json').write()")},
	{name: "SIF", extensions: []string{".sif"}, advice: withAwk(sifToTable, "edges.tsv")},
	// TGF has rows of nodes, a line with only #, and rows of edges.
	{name: "TGF", start: regexp.MustCompile(`^(\d+([ \t]+[^\s\d][^\r\n]*)?[ \t]*[\r\n]+)+#[ \t]*[\r\n]+\d+[ \t]+\d+`), extensions: []string{".tgf"},
		advice: say("open it in yEd, and save it as GraphML")},
	{name: "DIMACS", start: regexp.MustCompile(`^(c([ \t][^\r\n]*)?[\r\n]+)*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+`), advice: withAwk(dimacsToTable, "edges.csv")},
	{name: "METIS", extensions: []string{".metis"}, advice: say("read it with NetworKit, and write it as GML")},
	{name: "LGL", extensions: []string{".lgl"}, advice: convertWith(func(path string) string {
		return load.ShellWords("python3", "-c", "import igraph, sys; igraph.Graph.Read_Lgl(sys.argv[1]).write_graphml(sys.argv[2])", path, "graph.graphml")
	})},
	{name: "GDF", start: regexp.MustCompile(`^(?i)nodedef>`), advice: withGephi},
	{name: "UCINET's DL", start: regexp.MustCompile(`^(?i)dl[\s,]+(n|nr|nm|format)\s*=`), advice: withGephi},
	{name: "Netdraw's VNA", start: regexp.MustCompile(`^(?i)\*(node|tie) (data|properties)`), advice: withGephi},
	{name: "Tulip's TLP", start: regexp.MustCompile(`^\(tlp\s`), advice: withGephi},
	{name: "XGMML", extensions: []string{".xgmml"}, root: "graph", advice: say("open it in Cytoscape, and export it as Cytoscape.js JSON")},
	{name: "Cytoscape's CX", extensions: []string{".cx", ".cx2"}, advice: say("open it in Cytoscape, and export it as Cytoscape.js JSON")},
	{name: "GXL", root: "gxl", advice: convertWith(func(path string) string { return load.ShellWords("gxl2gv", path) + " | gv2gml > graph.gml" })},
	{name: "a Cypher script", start: regexp.MustCompile(`^(?i)(\s|//[^\r\n]*|:begin)*(create|merge)\s*(\(|constraint\b|index\b)`),
		extensions: []string{".cypher"}, advice: say("run it in Neo4j, and export with apoc.export.graphml.all or apoc.export.json.all")},
	{name: "a web page", start: regexp.MustCompile(`^(?i)<(!doctype html|html)\b`), advice: say("download the raw file that it shows")},
}

// The first line of a METIS file has the numbers of nodes and edges. Other tools use its extension too.
var metisStart = regexp.MustCompile(`^(\s|%[^\r\n]*)*\d+[ \t]+\d+([ \t]+[01]{1,3}([ \t]+\d+)?)?[ \t]*[\r\n]+(.*[\r\n]+)*?[ \t]*(\d+[ \t]*[\r\n]|(\d+[ \t]+){2,}\d+)`)

// refuseForeign returns an error if a file is in a format that wend knows and does not read.
func refuseForeign(head []byte, path, root string) error {
	extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
	if extension == ".graph" && metisStart.Match(head) {
		extension = ".metis"
	}
	for _, f := range foreignFormats {
		if f.start != nil && f.start.Match(head) || slices.Contains(f.extensions, extension) || root != "" && root == f.root {
			return fmt.Errorf("this is %s, which wend does not read; %s", f.name, f.advice(path))
		}
	}
	return nil
}
