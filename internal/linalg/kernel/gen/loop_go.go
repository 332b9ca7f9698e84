package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
)

var (
	goTypes = [...]string{reals: "[]float64", singles: "[]float32", shorts: "[]int16", pairs: "[]complex128", groups: "[]Group", scalar: "float64", table: "[]float64"}
	// elementBytes is the size of one item of those slices, and turnBytes that of eight elements.
	elementBytes = [...]int{reals: 8, singles: 4, shorts: 2, pairs: 16, groups: 128}
	turnBytes    = [...]int{reals: 64, singles: 32, shorts: 16, pairs: 128, groups: 128}

	// The conversion keeps the compiler from fusing a product with the sum that follows.
	goForms = [...]string{
		add: "%s + %s", sub: "%s - %s", mul: "float64(%s * %s)", div: "%s / %s", greater: "max(%s, %s)", lesser: "min(%s, %s)",
		root: "math.Sqrt(%s)", abs: "math.Abs(%s)", mulAdd: "%s + %s*%s", mulSub: "%s - %s*%s",
	}
)

func (l *loop) private(suffix string) string {
	return strings.ToLower(l.name[:1]) + l.name[1:] + suffix
}

// argument is one word of the assembly's frame.
type argument struct{ name, typ, passed string }

func (l *loop) arguments() []argument {
	list := []argument{{"vector", "int", "active.vector"}, {"count", "int", "done"}}
	if l.hasRows() {
		list = append(list, argument{"rows", "int", "rows"})
	}
	for _, p := range l.params {
		if p.kind == scalar {
			list = append(list, argument{p.name, "float64", p.name})
			continue
		}
		first, sign := "0", ""
		if p.backward {
			first, sign = "(rows-1)*"+p.name+"Row", "-"
		}
		list = append(list, argument{p.name, "*" + goTypes[p.kind][2:], fmt.Sprintf("&%s[%s]", p.name, first)})
		if p.strided {
			list = append(list, argument{p.name + "Row", "int", fmt.Sprintf("%s%d*%sRow", sign, elementBytes[p.kind], p.name)})
		}
	}
	return list
}

// list joins what text gives for each item.
func list[T argument | *total | *param](items []T, text func(T) string) string {
	var words []string
	for _, item := range items {
		words = append(words, text(item))
	}
	return strings.Join(words, ", ")
}

func (l *loop) resultNames() string {
	return list(l.results(), func(t *total) string { return t.name })
}

func (l *loop) resultList() string {
	if len(l.results()) == 0 {
		return ""
	}
	return " (" + l.resultNames() + " float64)"
}

// assemblySignature is that of the function that takes whole turns of eight.
func (l *loop) assemblySignature() string {
	return fmt.Sprintf("func %s(%s)%s", l.private("Vector"), list(l.arguments(), func(a argument) string { return a.name + " " + a.typ }), l.resultList())
}

// goParams returns the parameters of the exported function, with their types if asked.
func (l *loop) goParams(typed bool) string {
	word := func(name, typ string) string {
		if typed {
			return name + " " + typ
		}
		return name
	}
	sizes := word("count", "int")
	if l.hasRows() {
		sizes = "rows, " + sizes
	}
	return sizes + ", " + list(l.params, func(p *param) string {
		if p.strided {
			return word(p.name, goTypes[p.kind]) + ", " + word(p.name+"Row", "int")
		}
		return word(p.name, goTypes[p.kind])
	})
}

// writeEntry writes the exported function, which checks the bounds and shares out the elements.
func (l *loop) writeEntry(w io.Writer) {
	say := func(format string, args ...any) { fmt.Fprintf(w, format+"\n", args...) }
	say("\n// %s %s", l.name, strings.ReplaceAll(l.doc, "\n", "\n// "))
	say("func %s(%s)%s {", l.name, l.goParams(true), l.resultList())
	assign, carried := "", ""
	if len(l.results()) > 0 {
		assign, carried = l.resultNames()+" = ", ", "+l.resultNames()
	}
	for _, t := range l.results() {
		if t.op == lesser {
			say("%s = math.Inf(1)", t.name)
		}
	}
	empty := ""
	if l.hasRows() {
		empty = " && rows > 0"
	}
	say("done := 0\nif count >= Lanes%s && active.vector > 0 {\ndone = count &^ (Lanes - 1)", empty)
	for _, p := range l.params {
		last := "done-1"
		switch p.kind {
		case scalar:
			continue
		case groups:
			last = "done/Lanes-1"
		case table:
			last = fmt.Sprintf("%d*rows-1", p.width)
		}
		if p.strided {
			last = fmt.Sprintf("(rows-1)*%sRow+%s", p.name, last)
		}
		say("_ = %s[%s]", p.name, last)
	}
	say("%s%s(%s)\n}", assign, l.private("Vector"), list(l.arguments(), func(a argument) string { return a.passed }))
	say("if done < count {\n%s%s(done, %s%s)\n}", assign, l.private("Go"), l.goParams(false), carried)
	if assign != "" {
		say("return %s", l.resultNames())
	}
	say("}")
}

// writeTwin writes the loop in Go, for the elements from done on. It carries on the totals so far.
func (l *loop) writeTwin(w io.Writer) {
	say := func(format string, args ...any) { fmt.Fprintf(w, format+"\n", args...) }
	carried, results := "", ""
	if len(l.results()) > 0 {
		carried, results = ", "+l.resultNames()+" float64", " ("+list(l.results(), func(*total) string { return "float64" })+")"
	}
	say("\nfunc %s(done int, %s%s)%s {", l.private("Go"), l.goParams(true), carried, results)
	if l.hasRows() {
		say("for row := range rows {")
	}
	for _, p := range l.params {
		if p.backward {
			say("%s := %[1]s[(rows-1-row)*%[1]sRow:]", p.name)
		} else if p.strided {
			say("%s := %[1]s[row*%[1]sRow:]", p.name)
		}
	}
	names := map[value]string{}
	for _, s := range l.fixed {
		switch v := s.out[0]; {
		case s.op == constant:
			names[v] = fmt.Sprintf("float64(%v)", s.literal)
		case s.param.kind == scalar:
			names[v] = s.param.name
		default:
			names[v] = fmt.Sprint("v", v)
			say("v%d := %s[%d*row+%d]", v, s.param.name, s.param.width, s.column)
		}
	}
	for _, t := range l.totals {
		for _, term := range t.terms {
			names[term] = t.name
		}
		if t.table != nil {
			say("var %s float64\nif done > 0 {\n%[1]s = %s[%d*row+%d]\n}", t.name, t.table.name, t.table.width, t.column)
		}
	}
	say("for i := uint(done); i < uint(count); i++ {")
	for _, s := range l.body {
		for _, v := range s.out {
			if !slices.ContainsFunc(l.body, func(s step) bool { return slices.Contains(s.in, v) }) {
				names[v] = "_"
			}
		}
		say("%s", s.statement(names))
	}
	say("}")
	for _, t := range l.totals {
		if t.table != nil {
			say("%s[%d*row+%d] = %s", t.table.name, t.table.width, t.column, t.name)
		}
	}
	if l.hasRows() {
		say("}")
	}
	if results != "" {
		say("return %s", l.resultNames())
	}
	say("}")
}

// statement returns s in Go, and names the values that it makes.
func (s step) statement(names map[value]string) string {
	var in []any
	for _, v := range s.in {
		in = append(in, names[v])
	}
	var out []string
	assign := " = "
	for _, v := range s.out {
		if names[v] == "" {
			names[v], assign = fmt.Sprint("v", v), " := "
		}
		out = append(out, names[v])
	}
	left := strings.Join(out, ", ") + assign
	if s.param == nil {
		return left + fmt.Sprintf(goForms[s.op], in...)
	}
	var form string
	switch k := s.param.kind; {
	case s.op == store:
		form = fmt.Sprintf([...]string{reals: "@[i] = %s", singles: "@[i] = float32(%s)", pairs: "@[i] = complex(%s, %s)", groups: "@[i/Lanes].Re[i%%Lanes], @[i/Lanes].Im[i%%Lanes] = %s, %s"}[k], in...)
	case k == pairs && len(out) == 1:
		form = left + "real(@[i])"
	default:
		form = left + [...]string{reals: "@[i]", singles: "float64(@[i])", shorts: "float64(@[i])", pairs: "real(@[i]), imag(@[i])", groups: "@[i/Lanes].Re[i%Lanes], @[i/Lanes].Im[i%Lanes]"}[k]
	}
	return strings.ReplaceAll(form, "@", s.param.name)
}
