package reader

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/variable"
)

// FileVariable is the definition of a variable in an .http file.
var FileVariable = &Form{
	Starts: ByLine(isFileVariable),
	Read: func(r *Reader, b *Block) *source.Refusal {
		return r.readFileVariable(b.TakeLine())
	},
	Signs: Signs{NeverBody: isFileVariable},
}

// isFileVariable reports a line such as "@host = example.org" in an .http file.
func isFileVariable(line string) bool {
	name, _, found := strings.Cut(line, "=")
	return found && strings.HasPrefix(name, "@") && scan.IsToken(strings.TrimSpace(name[1:]))
}

func (r *Reader) readFileVariable(line source.Text) *source.Refusal {
	name, text, _ := line.Cut("=")
	text, err := r.FillIn(text.Trim())
	if err != nil {
		return err
	}
	return r.Assign(name.Trim().Value, variable.Term{Text: text, Source: line})
}

// FillIn replaces each {{name}} that the file defines.
func (r *Reader) FillIn(t source.Text) (source.Text, *source.Refusal) {
	if r.Values == nil || !strings.Contains(t.Value, "{{") {
		return t, nil
	}
	var b source.Builder
	for {
		i := strings.Index(t.Value, "{{")
		if i < 0 {
			b.Copy(t, source.Plain)
			return b.Text(), nil
		}
		end := scan.PlaceholderEnd(t.Value, i)
		if end == i {
			b.Copy(t.Slice(0, i+1), source.Plain)
			t = t.From(i + 1)
			continue
		}
		b.Copy(t.Slice(0, i), source.Plain)
		if err := r.Expand(&b, "@"+strings.Trim(t.Value[i:end], "{} "), t.Slice(i, end), source.Plain); err != nil {
			return t, err
		}
		t = t.From(end)
	}
}
