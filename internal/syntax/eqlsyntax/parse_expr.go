package eqlsyntax

const (
	bindOr = iota + 1
	bindAnd
	bindNot
	bindComparison
	bindSum
	bindProduct
	bindSign
)

// How tightly each operator binds.
var (
	prefixes = map[string]int{"not": bindNot, "-": bindSign, "+": bindSign}
	infixes  = map[string]int{
		"or": bindOr, "and": bindAnd,
		"=": bindComparison, "!=": bindComparison, "<": bindComparison, "<=": bindComparison, ">": bindComparison, ">=": bindComparison,
		"in": bindComparison, "notin": bindComparison, "like": bindComparison,
		"contains": bindComparison, "containsnot": bindComparison, "beginswith": bindComparison, "endswith": bindComparison,
		"+": bindSum, "-": bindSum,
		"*": bindProduct, "/": bindProduct, "//": bindProduct, "%": bindProduct,
	}
)

// expression = operand {OPERATOR operand}
//
// It reads by precedence climbing, as far as the operators bind tighter than the one around it. In a + b * c = d,
// the call for the right side of + takes b * c, and leaves = to its caller.
func (p *parser) expression(around int) *Expr {
	p.checkDepth(p.token.at, p.depth)
	p.depth++
	left := p.operand()
	for infixes[p.token.name] > around {
		operator := p.advance()
		op := Op(operator.name)
		if op == "=" && p.token.name == "=" {
			p.fail(operator.at, `equality is written "=", not "=="`)
		}
		right := p.expression(infixes[operator.name])
		// A run of and, or of or, is one flat node, so that its length costs no depth.
		if left.Op != op || op != OpAnd && op != OpOr {
			left = p.addArgument(&Expr{Op: op, At: operator.at}, left)
		}
		p.addArgument(left, right)
	}
	p.depth--
	return left
}

// addArgument adds an argument. Heights are checked because a chain such as 1+1+1 is deep without any bracket.
func (p *parser) addArgument(e, argument *Expr) *Expr {
	e.Args, e.height = append(e.Args, argument), max(e.height, argument.height+1)
	p.checkDepth(e.At, e.height)
	return e
}

// operand = VALUE | "true" | "false" | "null" | PREFIX expression | "(" expression ")" | list | call
func (p *parser) operand() *Expr {
	switch t := p.token; {
	case p.accept("true"), p.accept("false"), p.accept("null"):
		return &Expr{Op: Op(t.name), At: t.at}
	case prefixes[t.name] > 0:
		p.advance()
		return p.addArgument(&Expr{Op: Op(t.name), At: t.at}, p.expression(prefixes[t.name]))
	case p.accept("("):
		inner := p.expression(0)
		p.expect(")")
		return inner
	case p.accept("["):
		return p.list(t.at)
	case t.name == "@":
		return p.call()
	}
	return leaf(p.value("a value"))
}

func leaf(w Word) *Expr {
	if w.Param {
		return &Expr{Op: OpParam, At: w.At, Text: w.Text}
	}
	return &Expr{Op: OpValue, At: w.At, Text: w.Text}
}

// list = "[" {expression [","]} "]"
func (p *parser) list(at int) *Expr {
	list := &Expr{Op: OpList, At: at}
	for p.before("]") {
		p.addArgument(list, p.expression(0))
		p.accept(",")
	}
	p.expect("]")
	return list
}

// call = PARAMETER | "@count(" SPEC ["," CONDITION] ")" | "@parseDate(" VALUE ["," VALUE] ")"
func (p *parser) call() *Expr {
	name := p.name()
	e := leaf(name)
	if !p.accept("(") {
		return e
	}
	switch name.Text {
	case "count":
		e = p.count(name.At)
	case "parseDate":
		e = p.addArgument(&Expr{Op: OpParseDate, At: name.At}, leaf(p.valueOrParam("a date")))
		if p.accept(",") {
			p.addArgument(e, leaf(p.valueOrParam("a layout")))
		}
	default:
		p.fail(name.At, "a condition has the functions @count and @parseDate, and no @%.40s", name.Text)
	}
	p.expect(")")
	return e
}

// count = SPEC ["," CONDITION]
//
// The condition is a string with an expression in it, so the parser switches to that text and then back.
func (p *parser) count(at int) *Expr {
	e := &Expr{Op: OpCount, At: at, Spec: new(p.spec())}
	if !p.accept(",") {
		return e
	}
	quoted := p.token
	p.value("a condition in quotes")
	p.spend(quoted.at, len(quoted.text))
	outer := p.source
	p.source = source{lexer: lexer{text: quoted.text}, base: quoted.at, escaped: true}
	if quoted.verbatim > 0 && !outer.escaped {
		p.base, p.escaped = outer.place(quoted.verbatim), false
	}
	p.advance()
	p.addArgument(e, p.expression(0))
	p.finish()
	if p.err == nil {
		p.source = outer
	}
	return e
}
