// Package variable holds the values that a paste assigns, and puts them where they are used.
package variable

import (
	"strings"

	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/syntax"
)

// Scope holds what a paste assigns before it uses it. Keys keep their sigil, so languages do not mix.
type Scope struct {
	Values map[string]Term
	// LastDialect is the shell in which variables were set, and so the shell of the commands that use them.
	LastDialect uint8
	// expanded and assigned count the work done, so that a = a + a cannot grow without end.
	expanded, assigned int
}

// A Term is a string or a table in a shell or a script.
type Term struct {
	source.Text
	Source source.Text // as written, with its quotes
	Table  *Table
}

type Table struct{ Entries []Entry }

type Entry struct {
	Name source.Text
	Term
}

// Unknown is the value of an expression that is not worked out. It reads as a placeholder.
func Unknown(origin source.Text) Term {
	var b source.Builder
	b.Put("$(…)", origin, source.Fixed)
	return Term{Text: b.Text(), Source: origin}
}

func (v *Scope) Assign(key string, to Term) *source.Refusal {
	if v.assigned++; v.assigned > 10*source.MaxParts {
		return source.Refuse(to.Source, "there are more than 10,000 assignments")
	}
	if v.Values == nil {
		v.Values = map[string]Term{}
	}
	v.Values[key] = to
	return nil
}

// Assignments returns how many values have been assigned.
func (v *Scope) Assignments() int { return v.assigned }

// Expand adds the value of a variable, or the reference itself when the value is not known.
func (v *Scope) Expand(b *source.Builder, key string, reference source.Text, q source.Quoting) *source.Refusal {
	known, ok := v.Values[key]
	if !ok || known.Table != nil {
		b.Put(reference.Value, reference, q)
		return nil
	}
	if v.expanded += len(known.Value); v.expanded > source.MaxPaste {
		return source.Refuse(reference, "the variables expand to more than the limit of 32 MB")
	}
	if strings.Contains(known.Value, "?") || syntax.StartsBody(known.Trim().Value) {
		// A finding in a body or a query is best shown where that was written. Other requests may share it, so it is not edited.
		b.Copy(known.Text, source.Fixed)
	} else {
		b.Put(known.Value, reference, q)
	}
	return nil
}

// Shared returns a variable's value for use as a whole argument.
func (v Term) Shared(reference source.Text) Term {
	if v.Table == nil {
		var b source.Builder
		b.Copy(v.Text, source.Fixed)
		v.Text = b.Text()
	}
	v.Source = reference
	return v
}

func (t *Table) Set(name source.Text, v Term) {
	for i := range t.Entries {
		if strings.EqualFold(t.Entries[i].Name.Value, name.Value) {
			t.Entries[i].Term = v
			return
		}
	}
	t.Entries = append(t.Entries, Entry{name, v})
}
