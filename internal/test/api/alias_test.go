package api_test

import (
	"go/ast"
	"go/doc"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// publicAliases holds each alias by which users know an internal type, under that type's name, such as "program.Step".
type publicAliases map[string]*types.TypeName

func aliasesOfInternalTypes(public []*types.Package) publicAliases {
	aliases := publicAliases{}
	for _, pkg := range public {
		for _, name := range pkg.Scope().Names() {
			alias, ok := pkg.Scope().Lookup(name).(*types.TypeName)
			if !ok || !alias.Exported() || !alias.IsAlias() {
				continue
			}
			if named, ok := alias.Type().(*types.Alias).Rhs().(*types.Named); ok && isInternal(named.Obj().Pkg()) {
				aliases[named.Obj().Pkg().Name()+"."+named.Obj().Name()] = alias
			}
		}
	}
	return aliases
}

func isInternal(pkg *types.Package) bool {
	return pkg != nil && strings.Contains(pkg.Path(), "/internal/")
}

var qualifiedName = regexp.MustCompile(`\w+\.\w+`)

// respell gives the internal types in a line about a package their public names. Both names are the same type, so
// moving a type behind an alias changes no line, and any other change still does.
func (a publicAliases) respell(line string, about *types.Package) string {
	return qualifiedName.ReplaceAllStringFunc(line, func(name string) string {
		switch alias := a[name]; {
		case alias == nil:
			return name
		case alias.Pkg() == about:
			return alias.Name()
		default:
			return alias.Pkg().Name() + "." + alias.Name()
		}
	})
}

// go doc does not look through an alias, so its comment must show what the type has.
func TestAliasesDocumentTheirFieldsAndMethods(t *testing.T) {
	comments := map[*types.Package]map[string]string{}
	for _, alias := range aliasesOfInternalTypes(libraries(t)) {
		if comments[alias.Pkg()] == nil {
			comments[alias.Pkg()] = typeComments(t, alias.Pkg())
		}
		comment := comments[alias.Pkg()][alias.Name()]
		if strings.Contains(comment, "Deprecated:") {
			continue
		}
		var members []types.Object
		for method := range types.NewMethodSet(types.NewPointer(alias.Type())).Methods() {
			members = append(members, method.Obj())
		}
		if fields, ok := alias.Type().Underlying().(*types.Struct); ok {
			for field := range fields.Fields() {
				members = append(members, field)
			}
		}
		for _, member := range members {
			if member.Exported() {
				assert.Regexp(t, `\b`+member.Name()+`\b`, comment, "the comment of %s.%s", alias.Pkg().Name(), alias.Name())
			}
		}
	}
}

func typeComments(t *testing.T, pkg *types.Package) map[string]string {
	paths, err := filepath.Glob(filepath.Join(filepath.Dir(record), strings.TrimPrefix(pkg.Path(), module), "*.go"))
	require.NoError(t, err)
	positions := token.NewFileSet()
	var files []*ast.File
	for _, path := range paths {
		file, err := parser.ParseFile(positions, path, nil, parser.ParseComments)
		require.NoError(t, err)
		files = append(files, file)
	}
	documented, err := doc.NewFromFiles(positions, files, pkg.Path())
	require.NoError(t, err)
	comments := map[string]string{}
	for _, declared := range documented.Types {
		comments[declared.Name] = declared.Doc
	}
	return comments
}
