package agdb_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/agdb"
)

var malformed = map[string]string{
	`{"Serch":{}}`:                               `line 1, column 2: "Serch" is not a query; expected one of Search, `,
	"{\n \"Search\": {\"limit\": -1}}":           `line 2, column 22: expected an integer from 0 to 18446744073709551615, found "-1"`,
	`{"Search":{"limt":1}}`:                      `column 12: "limt" is not a field of a search`,
	`{"Search":{"limit":1,"limit":2}}`:           `column 22: a search has the field "limit" twice`,
	`{"Search":{"limit":01}}`:                    `column 20: expected an integer`,
	`{"Search":{"limit":1,}}`:                    `column 22: expected a field of a search in quotes, found "}"`,
	`{"Search":{"limit":1 "offset":2}}`:          `column 22: expected "," or "}", found "offset"`,
	`{"Search":{},"Remove":{}}`:                  `column 13: expected "}" after the one field of a query`,
	`{"SelectValues":{"keys":[]}}`:               `column 17: the query lacks the field "ids"`,
	`{"SelectIndexes":{"a":1}}`:                  `column 19: expected an empty object`,
	`{"InsertIndex":{"I64":1.5}}`:                `column 23: expected an integer that fits 64 bits, found "1.5"`,
	`{"InsertIndex":{"F64":1e999}}`:              `column 23: expected a number that fits`,
	`{"InsertIndex":{"Bytes":[256]}}`:            `column 26: expected an integer from 0 to 255`,
	`{"InsertIndex":"k"}`:                        `column 16: expected a value such as`,
	`{"RemoveAliases":["é", "\ud800"]}`:          `column 25: a string has an invalid escape`,
	"{\"RemoveAliases\":[\"\xff\"]}":             `column 20: a string is not valid UTF-8`,
	`{"RemoveAliases":["a`:                       `column 19: a string is not closed`,
	`{"Remove":{"Ids":[{"Id":1}`:                 `column 27: expected "," or "]", found the end of the text`,
	`[[]]`:                                       `column 2: expected a query`,
	`g.V()`:                                      `column 1: expected a query`,
	`{"Search":{"conditions":[{"data":"Nod"}]}}`: `column 34: "Nod" is not a condition without data`,
	`{"Search":{"conditions":[{"data":{"Distance":{"Contains":1}}}]}}`: `column 47: "Contains" is not a comparison of counts`,
}

func TestMalformedJSONNamesThePlace(t *testing.T) {
	for text, want := range malformed {
		_, err := agdb.NewDecoder(strings.NewReader(text), wend.Limits{}).Next()
		assert.ErrorContains(t, err, want, text)
		assert.ErrorIs(t, err, agdb.ErrInvalid, text)
	}
}

func TestDecoderReadsAStream(t *testing.T) {
	text := "\uFEFF" + `{"SelectIndexes":{}}[]` + "\r\n" + `[{"RemoveAliases":["]\"\\"]},
	{"SelectNodeCount":{}}] junk {
[{"Search":{}}},
{"SelectIndexes":{}}]
{"RemoveAliases":["` + strings.Repeat("a", 200) + `"]} {"Search":{}}`
	for _, in := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))} {
		decoder := agdb.NewDecoder(in, wend.Limits{QueryLength: 20})
		var got []string
		for statement, err := decoder.Next(); !errors.Is(err, io.EOF); statement, err = decoder.Next() {
			if syntax, ok := errors.AsType[*agdb.SyntaxError](err); ok {
				got = append(got, asJSON(t, []any{syntax.Line, syntax.Column, errors.Is(err, agdb.ErrLimit)}))
			} else {
				got = append(got, asJSON(t, statement))
			}
		}
		assert.Equal(t, []string{
			`{"SelectIndexes":{}}`, `[]`, `[{"RemoveAliases":["]\"\\"]},{"SelectNodeCount":{}}]`, `[3,26,false]`, `[4,15,false]`, `[6,1,true]`,
			asJSON(t, agdb.SearchQuery{}),
		}, got)
	}
}

func TestDecoderReadsNoFurtherThanItsStatement(t *testing.T) {
	broken := errors.New("broken")
	decoder := agdb.NewDecoder(io.MultiReader(strings.NewReader(`{"SelectIndexes":{}}`), iotest.ErrReader(broken)), wend.Limits{})
	for _, want := range []error{nil, broken, io.EOF} {
		_, err := decoder.Next()
		assert.Equal(t, want, err)
	}
}

func TestJSONLimits(t *testing.T) {
	nested := func(depth int) []byte {
		return []byte(`{"Search":{"conditions":` + strings.Repeat(`[{"logic":"And","modifier":"None","data":{"Where":`, depth) + `[]` + strings.Repeat(`}}]`, depth) + `}}`)
	}
	_, err := agdb.ParseQuery(nested(1000))
	assert.NoError(t, err)
	_, err = agdb.NewDecoder(bytes.NewReader(nested(200_000)), wend.Limits{}).Next()
	assert.ErrorIs(t, err, agdb.ErrLimit)
	assert.ErrorContains(t, err, "nested more than 1000 deep")

	long := `{"InsertIndex":{"VecI64":[` + strings.Repeat("0,", 10_000) + `0]}}`
	_, err = agdb.NewDecoder(strings.NewReader(long), wend.Limits{Memory: 100_000}).Next()
	assert.ErrorIs(t, err, agdb.ErrLimit)
}

func TestValuesAsJSON(t *testing.T) {
	for want, x := range map[string]any{
		`{"VecF64":[1.0,-0.0,1e+300,0.001,null]}`: []float64{1, math.Copysign(0, -1), 1e300, 0.001, math.NaN()},
		`{"U64":18446744073709551615}`:            uint64(math.MaxUint64),
		`{"String":"<é\"\\\n\u0001�"}`:            "<é\"\\\n\x01\xff",
		`{"I64":0}`:                               agdb.Value{},
	} {
		v, err := agdb.ValueOf(x)
		require.NoError(t, err)
		text, err := v.MarshalJSON()
		require.NoError(t, err)
		assert.Equal(t, want, string(text))
	}
}

// FuzzDecoder checks that whatever is accepted is JSON, is written back alike, and runs without a panic.
func FuzzDecoder(f *testing.F) {
	for text := range malformed {
		f.Add(text)
	}
	f.Add(`[{"InsertNodes":{"count":3,"aliases":["a\ud83d\ude00"],"values":{"Single":[{"key":{"U64":1},"value":{"VecF64":[-0.0,1e9]}}]}}},
		{"InsertEdges":{"from":{"Ids":[{"Id":1},{"Id":2}]},"to":{"Search":{"algorithm":"Elements"}},"each":true}},{"InsertIndex":{"U64":1}}]
		{"SelectValues":{"ids":{"Search":{"origin":{"Id":1},"destination":{"Id":3},"order_by":[{"Desc":{"U64":1}}],"limit":2,"conditions":[
		{"data":"Node"},{"logic":"Or","modifier":"Beyond","data":{"Where":[{"data":{"Distance":{"LessThan":4}}},
		{"data":{"KeyValue":{"key":{"U64":1},"value":{"EndsWith":{"F64":1}}}}}]}}]}}}} {"Remove":{"Ids":[{"Id":-4},{"Alias":"b"}]}}`)
	limits := wend.Limits{Created: 100, Memory: 1 << 20}
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := agdb.ParseQuery([]byte(text)); err == nil {
			require.True(t, json.Valid([]byte(text)))
		}
		db, decoder := agdb.New(wend.OpenMemory(wend.WithLimits(limits))), agdb.NewDecoder(strings.NewReader(text), limits)
		for statement, err := decoder.Next(); !errors.Is(err, io.EOF); statement, err = decoder.Next() {
			if err != nil {
				require.ErrorAs(t, err, new(*agdb.SyntaxError))
				continue
			}
			var again agdb.Statement
			require.NoError(t, again.UnmarshalJSON([]byte(asJSON(t, statement))))
			require.Equal(t, asJSON(t, statement), asJSON(t, again))
			if results, err := db.Run(t.Context(), statement); err == nil {
				var out bytes.Buffer
				require.NoError(t, statement.WriteResults(&out, results))
				require.True(t, json.Valid(out.Bytes()))
			}
		}
	})
}
