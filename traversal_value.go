package wend

import "github.com/wendgraph/wend/gremlin"

// Concat appends strings, or the results of traversals, to a string.
func (t Traversal) Concat(parts ...any) Traversal { return t.Step("concat", parts...) }

// Format fills each %{key} of a template from props, map keys or marks, and each %{_} from By.
func (t Traversal) Format(template string) Traversal { return t.Step("format", template) }

// AsString writes an object as a string. With [gremlin.Local] it does so for each item of a list.
func (t Traversal) AsString(scope ...gremlin.Token) Traversal { return t.scoped("asString", scope) }

// Length counts the characters of a string. With [gremlin.Local] it does so for each item of a list.
func (t Traversal) Length(scope ...gremlin.Token) Traversal { return t.scoped("length", scope) }

// ToLower puts a string in lower case. With [gremlin.Local] it does so for each item of a list.
func (t Traversal) ToLower(scope ...gremlin.Token) Traversal { return t.scoped("toLower", scope) }

// ToUpper puts a string in upper case. With [gremlin.Local] it does so for each item of a list.
func (t Traversal) ToUpper(scope ...gremlin.Token) Traversal { return t.scoped("toUpper", scope) }

// Trim removes the white space around a string. With [gremlin.Local] it does so for each item of a list.
func (t Traversal) Trim(scope ...gremlin.Token) Traversal { return t.scoped("trim", scope) }

// LTrim removes the white space before a string. With [gremlin.Local] it does so for each item of a list.
func (t Traversal) LTrim(scope ...gremlin.Token) Traversal { return t.scoped("lTrim", scope) }

// RTrim removes the white space after a string. With [gremlin.Local] it does so for each item of a list.
func (t Traversal) RTrim(scope ...gremlin.Token) Traversal { return t.scoped("rTrim", scope) }

// Replace replaces every occurrence of a text in a string.
func (t Traversal) Replace(old, replacement string, scope ...gremlin.Token) Traversal {
	return t.scoped("replace", scope, old, replacement)
}

// Split cuts a string at each separator, or at white space if that is nil.
func (t Traversal) Split(separator any, scope ...gremlin.Token) Traversal {
	return t.scoped("split", scope, separator)
}

// Substring takes a string from a start, up to an optional end. [gremlin.Local] goes first here.
func (t Traversal) Substring(args ...any) Traversal { return t.Step("substring", args...) }

// Reverse reverses a string or a list.
func (t Traversal) Reverse() Traversal { return t.Step("reverse") }

// AsBool converts to a bool.
func (t Traversal) AsBool() Traversal { return t.Step("asBool") }

// AsNumber converts to a number, or to one of a type such as [gremlin.TypeInt].
func (t Traversal) AsNumber(kind ...gremlin.Token) Traversal {
	return t.Step("asNumber", list(kind)...)
}

// AsDate converts ISO 8601 text, or milliseconds since 1970, to a time.
func (t Traversal) AsDate() Traversal { return t.Step("asDate") }

// DateAdd adds to a time.
func (t Traversal) DateAdd(unit gremlin.Token, amount int) Traversal {
	return t.Step("dateAdd", unit, number(amount))
}

// DateDiff is the milliseconds by which a time follows another, or the result of a traversal.
func (t Traversal) DateDiff(other any) Traversal { return t.Step("dateDiff", other) }

// Combine appends a list, or the result of a traversal, to a list.
func (t Traversal) Combine(other any) Traversal { return t.Step("combine", other) }

// Merge is the union of two lists as a set, or of two maps.
func (t Traversal) Merge(other any) Traversal { return t.Step("merge", other) }

// Intersect is the set of the items in both lists.
func (t Traversal) Intersect(other any) Traversal { return t.Step("intersect", other) }

// Difference is the set of the items that the other list lacks.
func (t Traversal) Difference(other any) Traversal { return t.Step("difference", other) }

// Disjunct is the set of the items in just one of the lists.
func (t Traversal) Disjunct(other any) Traversal { return t.Step("disjunct", other) }

// Product is the list of every pair of an item from each list.
func (t Traversal) Product(other any) Traversal { return t.Step("product", other) }

// Conjoin joins the items of a list into a string.
func (t Traversal) Conjoin(separator string) Traversal { return t.Step("conjoin", separator) }
