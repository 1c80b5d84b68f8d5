package exchange_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/exchange"
	"github.com/wendgraph/wend/persist/format"
)

type readCase struct {
	name    string
	options exchange.Options
	texts   []string
	want    []string
}

func list(items ...string) []string { return items }

func runReadCases(t *testing.T, cases []readCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) { assert.Equal(t, c.want, lines(read(t, c.options, c.texts...))) })
	}
}

var tableCases = []readCase{
	{name: "Gremlin CSV, edges first", texts: list(
		"~id,~from,~to,~label,w:Float,via:int[]\ne1,1,007,knows,0.5,1;2\n9,1,1,edge,,\n",
		"~id,~label,a\\:b:STRING,n:byte,tags:string[],at:date\n1,a;b,\"\",-8,x\\;y;z,2020-01-02T03:04\n007,vertex,,,,\n"),
		want: list(`1:a:b a:b="" at=time(2020-01-02T03:04:00Z) n=int8(-8) tags="x;y" tags="z"`, `"007"`,
			`"e1":knows 1>"007" via=list(int32(1) int32(2)) w=float32(0.5)`, `9: 1>1`)},
	{name: "rows with one ID", texts: list("~id,~label,a:long(single),b:long(set),c:long[],d:long\n1,x,1,1,1;2,1\n1,y,2,2,2;3,\n1,,,2,,\n"),
		want: list(`1:x:y a=2 b=1 b=2 c=1 c=2 c=3 d=1`)},
	{name: "neo4j", texts: list(
		":START_ID(P),:END_ID(M),:TYPE,roles:string[],x:IGNORE\n1,1,ACTED,Neo;One,no\n",
		"pid:ID(P),born,:LABEL\n1,1964,Person;Actor\n", "\"mid:ID(M){label:Movie,id-type:long}\",year:int\n1,1999\n"),
		want: list(`"P:1":Person:Actor born="1964" pid="1"`, `"M:1":Movie mid=1 year=int32(1999)`, `1:ACTED "P:1">"M:1" roles=list("Neo" "One")`)},
	{name: "plain tables", texts: list("Source,Target,Weight\na,b,1\nb,c,2.5\n", ",ID,Label,note\n0,a,Ada,\"\"\n"),
		want: list(`"a" Label="Ada"`, `"b"`, `"c"`, `1: "a">"b" Weight=1.0`, `2: "b">"c" Weight=2.5`)},
	{name: "a new edge takes no ID of a later table", texts: list("from,to\n1,2\n", "id,from,to\n3,2,1\n"),
		want: list(`2`, `1`, `3: 2>1`, `4: 1>2`)},
	{name: "edge list", texts: list("# id, from and to\n% more\n\n1\t2\r\n 2   3  # why\n"), want: list(`1`, `2`, `3`, `3: 1>2`, `4: 2>3`)},
	{name: "edge list of words", texts: list("go to\nfrom to\nid x\n"),
		want: list(`"go"`, `"to"`, `"from"`, `"id"`, `"x"`, `1: "go">"to"`, `2: "from">"to"`, `3: "id">"x"`)},
	{name: "edge list with weights", texts: list("a b 1\nb a\na a 0.5\n"),
		want: list(`"a"`, `"b"`, `1: "a">"b" weight=1.0`, `2: "b">"a"`, `3: "a">"a" weight=0.5`)},
	{name: "edge list with a header", texts: list("source target w\na b 1\n"), want: list(`"a"`, `"b"`, `1: "a">"b" w=1`)},
	{name: "edge list from NetworkX", texts: list("0 1 {}\n1 0 {'w': 1.5, 'c': 'a, b', 'ok': True, 'n': -3}\n"),
		want: list(`0`, `1`, `2: 0>1`, `3: 1>0 c="a, b" n=-3 ok=true w=1.5`)},
	{name: "names with spaces between tabs", texts: list("Oslo\tRome\nNew York\tOslo\n"),
		want: list(`"Oslo"`, `"Rome"`, `"New York"`, `1: "Oslo">"Rome"`, `2: "New York">"Oslo"`)},
	{name: "pairs of numbers", texts: list("1,2\n"), want: list(`1`, `2`, `3: 1>2`)},
	{name: "forced edge list", options: exchange.Options{Format: format.EdgeList, Delimiter: ','}, texts: list("New York,id\n"),
		want: list(`"New York"`, `"id"`, `1: "New York">"id"`)},
	{name: "named delimiter", options: exchange.Options{Delimiter: '^'}, texts: list("id^a\n1^b,c\n"), want: list(`1 a="b,c"`)},
	{name: "named types", options: exchange.Options{Types: map[string]string{"a": "string", "b": "int[]"}}, texts: list("id,a,b\n1,2,3;4\n"),
		want: list(`1 a="2" b=list(int32(3) int32(4))`)},
	{name: "usual names of ends", texts: list("src,dst\na,b\n", "Origin;Destination\nb;c\n", "w,FromNodeId,ToNodeId\n1,c,d\n", "gene1 gene2\nd a\n"),
		want: list(`"a"`, `"b"`, `"c"`, `"d"`, `1: "a">"b"`, `2: "b">"c"`, `3: "c">"d" w=1`, `4: "d">"a"`)},
	{name: "flights with IDs stay nodes", texts: list("id,origin,destination\n1,a,b\n"), want: list(`1 destination="b" origin="a"`)},
	{name: "neptune-export", texts: list("~id,~label,~from,~to,~fromLabels,~toLabels\ne,k,1,1,p,p\n", "~id\n1\n"), want: list(`1`, `"e":k 1>1`)},
	{name: "APOC", texts: list("_id,_labels,name,_start,_end,_type,name\n1,:A:B,x,,,,\n,,,1,1,K,y\n"), want: list(`1:A:B name="x"`, `2:K 1>1 name="y"`)},
	{name: "neo4j's time zones", texts: list(":ID,a:datetime{timezone:+02:00},b:datetime{timezone:Europe/Berlin},c:datetime\n" +
		"1,2021-06-01T08:00:00,2021-03-28T12:00,2021-01-01T08:00:00[Europe/Berlin]\n2,2021-06-01T08:00:00Z,2021-01-01,2021-01-01T08:00+05:00[Europe/Berlin]\n"),
		want: list(`1 a=time(2021-06-01T08:00:00+02:00) b=time(2021-03-28T12:00:00+02:00) c=time(2021-01-01T08:00:00+01:00)`,
			`2 a=time(2021-06-01T08:00:00Z) b=time(2021-01-01T00:00:00+01:00) c=time(2021-01-01T08:00:00+05:00)`)},
	{name: "a float is narrowed only if it survives", texts: list("~id,a:float\n1,0.1\n2,2750431.27\n3,1e-60\n4,NA\n"),
		want: list(`1 a=float32(0.1)`, `2 a=2750431.27`, `3 a=1.0E-60`, `4`)},
	{name: "another column settles the decimal mark", texts: list("id;a;b\n1;1.234;0,5\n"), want: list(`1 a=1234 b=0.5`)},
}

func TestTables(t *testing.T) { runReadCases(t, tableCases) }

func TestTablesAsPeopleSaveThem(t *testing.T) {
	const clean = "~id,~label,name:string,score:double,born:date,ok:bool\n1,p,\"Zoë\nK\",1234.5,1988-03-14,true\n2,p,Bo,0.25,2001-02-01,false\n"
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(replace(",", "\t", "\n", "\r\n"))
	legacy, _ := charmap.Windows1252.NewEncoder().String(clean)
	want := lines(read(t, exchange.Options{}, clean))
	require.Equal(t, `1:p born=time(1988-03-14T00:00:00Z) name="Zoë\nK" ok=true score=1234.5`, want[0])
	for name, saved := range map[string]string{
		"mark": "\ufeff" + clean, "Unicode text": utf16, "Windows-1252": legacy,
		"CRLF": replace("\n", "\r\n"), "CR": replace("\n", "\r"), "no last line end": strings.TrimSpace(clean), "Ctrl-Z": clean + "\x1a",
		"semicolons": replace(",", ";", "1234.5", "1.234,5", ".", ","), "sep line": "sep=|\n" + replace(",", "|"),
		"spaces": replace(",", " , "), "header case": replace("~id", " ~ID", "~label", "~ Label", ":double", " : Double"),
		"empty rows": "\n,,,\n" + replace("true\n", "true\n\n,,,,,\n") + " \n", "empty columns": replace("bool\n", "bool,,\n", "true\n", "true,,\n"),
		"title": "People, 2024\nby \"Ann\n\n" + clean, "joined files": clean + "\ufeff" + clean,
		"thousands": replace("1234.5", `"1,234.50"`), "exponent": replace("1234.5", "1.2345E+03"),
		"US dates": replace("1988-03-14", "3/14/1988", "2001-02-01", "2/1/2001 12:00 AM"), "dots": replace("1988-03-14", "14.03.1988", "2001-02-01", "01.02.2001"),
		"month names": replace("1988-03-14", "14-Mar-88", "2001-02-01", `"February 1, 2001"`), "compact dates": replace("-", ""),
		"booleans": replace("true", "YES", "false", "0"),
	} {
		assert.Equal(t, want, lines(read(t, exchange.Options{}, saved)), name)
	}
}

// readColumn returns the values of a column with this title, whose cells are parted by bars.
func readColumn(t *testing.T, title, cells string, options exchange.Options) (string, error) {
	table := []byte("id\t" + title + "\n")
	for i, cell := range strings.Split(cells, "|") {
		table = fmt.Appendf(table, "%d\t%s\n", i, cell)
	}
	g := graph.New()
	_, err := exchange.Read(t.Context(), g, files(string(table)), options)
	var values []string
	for n := range g.Nodes() {
		values = append(values, show(n.Get("a")))
	}
	return strings.Join(values, " "), err
}

func TestAnUntypedColumnGetsOneType(t *testing.T) {
	for cells, want := range map[string]string{
		"1||-2": "1 null -2", "1|2.5": "1.0 2.5", "1|x": `"1" "x"`, "98765|01234": `"98765" "01234"`, "0|0.5": "0.0 0.5", "0|1": "0 1",
		"+4412|5": `"+4412" "5"`, "555 123 456": `"555 123 456"`, "99999999999999999999": `"99999999999999999999"`,
		"9007199254740993|0.5": `"9007199254740993" "0.5"`, "1e999": `"1e999"`, "1|NaN": "1.0 NaN", "Nan": `"Nan"`, "0x10|1_0": `"0x10" "1_0"`,
		"1,234|2,5": "1.234 2.5", "1,234|1,234,567": "1234 1234567", "1.234": "1.234", "1.234|2,5": "1234.0 2.5", "1.5|2,5": `"1.5" "2,5"`,
		`1|NA|N/A|\N`: "1 null null null", "NA|DE": `"NA" "DE"`, "NA": `"NA"`, "true|NA": "true null", "2020-01-02|NULL": "time(2020-01-02T00:00:00Z) null",
		"192.168.100.101": `"192.168.100.101"`, "1.200.100.100|1.200.300": "1200100100 1200300",
		"TRUE|false": "true false", "yes|No": "true false", "Y|N": "true false", "NO": `"NO"`, "F|M": `"F" "M"`, "F": `"F"`,
		"01/02/2020|13/02/2020": "time(2020-02-01T00:00:00Z) time(2020-02-13T00:00:00Z)", "13/01/2020|01/13/2020": `"13/01/2020" "01/13/2020"`,
		"2020-01-02 03:04:05.5 +0100": "time(2020-01-02T03:04:05.5+01:00)", "2020-02-30": `"2020-02-30"`, "1.2.10": `"1.2.10"`,
	} {
		got, err := readColumn(t, "a", cells, exchange.Options{})
		require.NoError(t, err, cells)
		assert.Equal(t, want, got, cells)
	}
}

func TestTheLastOfManyRowsCountsForTheType(t *testing.T) {
	got, err := readColumn(t, "a", strings.Repeat("7|", 30_000)+"07", exchange.Options{})
	require.NoError(t, err)
	assert.Equal(t, strings.Repeat(`"7" `, 30_000)+`"07"`, got)
}

func TestAmbiguityNamesTheFlagThatSettlesIt(t *testing.T) {
	for _, c := range []struct {
		title, cells, flag string
		options            exchange.Options
		want               string
	}{
		{"a", "1,234", "--decimal", exchange.Options{Decimal: ','}, "1.234"},
		{"a:double", "1,234", "--decimal", exchange.Options{Decimal: '.'}, "1234.0"},
		{"a", "01/02/2020", "--dates", exchange.Options{Dates: format.MonthFirst}, "time(2020-01-02T00:00:00Z)"},
		{"a:date", "01/02/03", "--dates", exchange.Options{Dates: format.YearFirst}, "time(2001-02-03T00:00:00Z)"},
		{"a", "01/02/2020", "--type a=string", exchange.Options{Types: map[string]string{"a": "string"}}, `"01/02/2020"`},
	} {
		_, err := readColumn(t, c.title, c.cells, exchange.Options{SkipBad: func(*format.Error) {}})
		require.ErrorContains(t, err, "a: line 2, column 2")
		require.ErrorContains(t, err, c.flag)
		got, err := readColumn(t, c.title, c.cells, c.options)
		require.NoError(t, err)
		assert.Equal(t, c.want, got)
	}
}
