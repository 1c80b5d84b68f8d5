package structs

import (
	"fmt"
	"math/big"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/uuid"
)

// A Role is the part of an element that a field stands for.
type Role uint8

// The roles. From and To are the IDs of an edge's ends.
const (
	Prop Role = iota
	ID
	Label
	From
	To
)

var roleNames = []string{"prop", "id", "label", "from", "to"}

// String returns the role's option in a tag.
func (r Role) String() string { return roleNames[r] }

// Token returns the key under which Gremlin's maps have a role other than Prop.
func (r Role) Token() string {
	return [...]string{"", "T.id", "T.label", "Direction.OUT", "Direction.IN"}[r]
}

// A Tag is what a field's declaration says about storing it.
type Tag struct {
	Key        string // of the prop; by default the field's name
	Role       Role
	Implied    bool   // the role comes from the field's name, so a prop of that name may exist as well
	FixedLabel string // the label that every value of the struct has
	OmitEmpty  bool
	Flatten    bool // the field is a struct whose fields count as the outer one's
	Skip       bool
}

// Wend is the dialect of the tag `wend:"key,option"`.
var Wend = &Dialect{ReadTag: ReadWendTag}

// ReadWendTag reads a field's wend tag. With the error for an unknown option, it returns the rest of the tag.
func ReadWendTag(f reflect.StructField) (tag Tag, err error) {
	name, options, _ := strings.Cut(f.Tag.Get("wend"), ",")
	if name == "-" {
		return Tag{Skip: true}, nil
	}
	tag = Tag{Key: name, Flatten: f.Anonymous && name == "" && lendsFields(f.Type)}
	if name == "" {
		name = f.Name
	}
	for _, role := range []Role{ID, Label} {
		if strings.EqualFold(name, role.String()) {
			tag.Role, tag.Implied = role, true
		}
	}
	for option := range strings.SplitSeq(options, ",") {
		role := slices.Index(roleNames, option)
		switch {
		case option == "":
		case option == "omitempty":
			tag.OmitEmpty = true
		case role >= 0:
			tag.Role, tag.Implied, tag.Flatten = Role(role), false, false
		default:
			err = fmt.Errorf("%q is not an option; the options are omitempty, %s", option, strings.Join(roleNames, ", "))
		}
	}
	if tag.Role == Label && !tag.Implied {
		tag.FixedLabel, tag.Key = tag.Key, ""
	}
	return tag, err
}

// lendsFields reports whether an embedded type is a struct that is stored field by field.
func lendsFields(t reflect.Type) bool {
	t = Pointee(t)
	isGraphValue := t.Name() == "Value" && strings.HasPrefix(t.PkgPath(), module)
	return t.Kind() == reflect.Struct && !isGraphValue && !HasOwnKind(t) && !IsOpaqueText(t)
}

// module lets this package, which graph imports, recognize graph.Value.
const module = "github.com/wendgraph/wend/"

// HasOwnKind reports whether graph values have a kind for exactly this type, although it could pass for text.
func HasOwnKind(t reflect.Type) bool {
	switch t {
	case reflect.TypeFor[time.Time](), reflect.TypeFor[uuid.UUID](), reflect.TypeFor[big.Int](), reflect.TypeFor[apd.Decimal]():
		return true
	}
	return false
}
