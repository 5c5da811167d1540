package paste

import "strings"

// variables holds what a paste assigns before it uses it. Keys keep their sigil, so languages do not mix.
type variables struct {
	values map[string]value
	// expanded and assigned count the work done, so that a = a + a cannot grow without end.
	expanded, assigned int
}

// A value is a string or a table in a shell or a script.
type value struct {
	Text
	source Text // as written, with its quotes
	table  *table
}

type table struct{ entries []entry }

type entry struct {
	name Text
	value
}

// unknown is the value of an expression that is not worked out. It reads as a placeholder.
func unknown(source Text) value {
	var b builder
	b.put("$(…)", source, fixed)
	return value{Text: b.text(), source: source}
}

func (v *variables) assign(key string, to value) *Error {
	if v.assigned++; v.assigned > 10*maxParts {
		return refuse(to.source, "there are more than 10,000 assignments")
	}
	if v.values == nil {
		v.values = map[string]value{}
	}
	v.values[key] = to
	return nil
}

// expand adds the value of a variable, or the reference itself when the value is not known.
func (v *variables) expand(b *builder, key string, reference Text, q quoting) *Error {
	known, ok := v.values[key]
	if !ok || known.table != nil {
		b.put(reference.Value, reference, q)
		return nil
	}
	if v.expanded += len(known.Value); v.expanded > MaxPaste {
		return refuse(reference, "the variables expand to more than the limit of 32 MB")
	}
	if strings.Contains(known.Value, "?") || startsBody(known.trim().Value) {
		// A finding in a body or a query is best shown where that was written. Other requests may share it, so it is not edited.
		b.copy(known.Text, fixed)
	} else {
		b.put(known.Value, reference, q)
	}
	return nil
}

// shared returns a variable's value for use as a whole argument.
func (v value) shared(reference Text) value {
	if v.table == nil {
		var b builder
		b.copy(v.Text, fixed)
		v.Text = b.text()
	}
	v.source = reference
	return v
}

// isFileVariable reports a line such as "@host = example.org" in an .http file.
func isFileVariable(line string) bool {
	name, _, found := strings.Cut(line, "=")
	return found && strings.HasPrefix(name, "@") && isToken(strings.TrimSpace(name[1:]))
}

func (r *reader) readFileVariable(line Text) *Error {
	name, text, _ := line.cut("=")
	text, err := r.fillIn(text.trim())
	if err != nil {
		return err
	}
	return r.assign(name.trim().Value, value{Text: text, source: line})
}

// fillIn replaces each {{name}} that the file defines.
func (r *reader) fillIn(t Text) (Text, *Error) {
	if r.values == nil || !strings.Contains(t.Value, "{{") {
		return t, nil
	}
	var b builder
	for {
		i := strings.Index(t.Value, "{{")
		if i < 0 {
			b.copy(t, plain)
			return b.text(), nil
		}
		end := placeholderEnd(t.Value, i)
		if end == i {
			b.copy(t.slice(0, i+1), plain)
			t = t.from(i + 1)
			continue
		}
		b.copy(t.slice(0, i), plain)
		if err := r.expand(&b, "@"+strings.Trim(t.Value[i:end], "{} "), t.slice(i, end), plain); err != nil {
			return t, err
		}
		t = t.from(end)
	}
}
