package api_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	module = "github.com/wendgraph/wend"
	record = "../../../api.txt"
)

var update = flag.Bool("update", false, "add new names to api.txt")

type listed struct {
	ImportPath, Name, Export string
	Deps, CgoFiles           []string
	Standard                 bool
}

// isLibrary holds for the packages that a user can import.
func (p listed) isLibrary() bool {
	return (p.ImportPath == module || strings.HasPrefix(p.ImportPath, module+"/")) && p.Name != "main" &&
		!strings.Contains(p.ImportPath+"/", "/internal/") && !strings.HasSuffix(p.ImportPath, "/docs")
}

// packages lists the module's packages and all that they import, by path.
func packages(t *testing.T) map[string]listed {
	list := exec.Command("go", "list", "-deps", "-export", "-json=ImportPath,Name,Export,Deps,CgoFiles,Standard", module+"/...")
	out, err := list.Output()
	require.NoError(t, err)
	all := map[string]listed{}
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var p listed
		require.NoError(t, decoder.Decode(&p))
		all[p.ImportPath] = p
	}
	return all
}

// libraries loads the packages that a user can import.
func libraries(t *testing.T) (loaded []*types.Package) {
	all := packages(t)
	loader := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(all[path].Export) })
	for path, p := range all {
		if p.isLibrary() {
			pkg, err := loader.Import(path)
			require.NoError(t, err)
			loaded = append(loaded, pkg)
		}
	}
	return loaded
}

func TestExportedAPIIsTheRecordedOne(t *testing.T) {
	public := libraries(t)
	aliases := aliasesOfInternalTypes(public)
	var exported []string
	for _, pkg := range public {
		for _, line := range describe(pkg) {
			exported = append(exported, aliases.respell(line, pkg))
		}
	}
	slices.Sort(exported)

	text, err := os.ReadFile(record)
	require.NoError(t, err)
	promised := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	require.Empty(t, missing(promised, exported), "these were promised, and are gone or changed")
	if *update {
		require.NoError(t, os.WriteFile(record, []byte(strings.Join(exported, "\n")+"\n"), 0o644))
		return
	}
	assert.Empty(t, missing(exported, promised), "these are new: to promise them, run go test ./internal/test/api -update")
}

func missing(wanted, from []string) []string {
	return slices.DeleteFunc(slices.Clone(wanted), func(line string) bool { return slices.Contains(from, line) })
}

// describe returns a line for each exported name, field and method, without the names of parameters.
func describe(pkg *types.Package) (lines []string) {
	qualify := func(other *types.Package) string {
		if other == pkg {
			return ""
		}
		return other.Name()
	}
	add := func(format string, args ...any) {
		lines = append(lines, strings.TrimPrefix(pkg.Path(), "github.com/wendgraph/")+": "+fmt.Sprintf(format, args...))
	}
	for _, name := range pkg.Scope().Names() {
		if !token.IsExported(name) {
			continue
		}
		switch object := pkg.Scope().Lookup(name).(type) {
		case *types.Const:
			add("const %s %s = %s", name, typeText(object.Type(), qualify), object.Val().ExactString())
		case *types.TypeName:
			describeType(object, qualify, add)
		default:
			add("%s %s", name, typeText(object.Type(), qualify))
		}
	}
	return lines
}

func describeType(object *types.TypeName, qualify types.Qualifier, add func(string, ...any)) {
	name := object.Name()
	switch underlying := object.Type().Underlying().(type) {
	case *types.Struct:
		add("type %s struct, comparable: %t", name, types.Comparable(underlying))
		for field := range underlying.Fields() {
			if field.Exported() {
				add("%s.%s %s", name, field.Name(), typeText(field.Type(), qualify))
			}
		}
	default:
		add("type %s %s", name, typeText(underlying, qualify))
	}
	byValue := types.NewMethodSet(object.Type())
	for method := range types.NewMethodSet(types.NewPointer(object.Type())).Methods() {
		receiver := "*" + name
		if byValue.Lookup(method.Obj().Pkg(), method.Obj().Name()) != nil {
			receiver = name
		}
		if method.Obj().Exported() {
			add("(%s).%s %s", receiver, method.Obj().Name(), typeText(method.Type(), qualify))
		}
	}
}

func typeText(t types.Type, qualify types.Qualifier) string {
	signature, ok := t.(*types.Signature)
	if !ok {
		return types.TypeString(t, qualify)
	}
	list := func(tuple *types.Tuple, variadic bool) string {
		var texts []string
		for v := range tuple.Variables() {
			texts = append(texts, typeText(v.Type(), qualify))
		}
		if variadic {
			texts[len(texts)-1] = "..." + strings.TrimPrefix(texts[len(texts)-1], "[]")
		}
		return "(" + strings.Join(texts, ", ") + ")"
	}
	text := "func"
	for parameter := range signature.TypeParams().TypeParams() {
		text += fmt.Sprintf("[%s %s]", parameter, types.TypeString(parameter.Constraint(), qualify))
	}
	if text += list(signature.Params(), signature.Variadic()); signature.Results().Len() > 0 {
		text += " " + list(signature.Results(), false)
	}
	return text
}
