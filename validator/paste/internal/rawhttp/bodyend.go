package rawhttp

import (
	"strings"

	"barscheck/validator/internal/lines"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/reader"
	"barscheck/validator/paste/internal/syntax"
	"barscheck/validator/paste/internal/terminal"
)

// bodyEnd finds where the body at the cursor stops. A separator, a fence or a plain start of a message
// stops any body. Prose and comments stop only one whose brackets have all closed: anywhere else they are
// faults of the body, which is passed on whole.
func bodyEnd(r *reader.Reader, b *reader.Block, indent int, isOutput bool) (int, *source.Refusal) {
	s := b.Value[:min(len(b.Value), b.Pos+source.MaxMessage+source.LongestGlance)]
	nest := syntax.Nesting{Text: s, Pos: b.Pos, IsXML: s[b.Pos] == '<'}
	at, _ := lines.SkipMarkup(s, b.Pos)
	r.PlainLines = s[b.Pos:at]
	for {
		var start, end int
		if at, end = lines.SkipMarkup(s, at); end > at && !lines.EndsAsMarkup(s[end-1]) {
			if cut := gluedOutput(s[at:end], isOutput); cut > 0 && nest.ClosedAt(at+cut) {
				return at + cut, nil
			}
		}
		if end == len(s) {
			if len(s) < len(b.Value) {
				return 0, source.TooLarge(b.Here())
			}
			return end, nil
		}
		if start, at = lines.After(s, end); at == len(s) || lines.ContinuesMarkup(s, at, end) {
			continue
		}
		at = scan.SkipBlanks(s, at)
		line := (&source.Cursor{Text: b.Text, Pos: at}).Glance()
		switch {
		case line.Value == "":
		case nest.ClosedAt(end):
			if isOutput && reader.IsProse(line.Value) || followsBody(r, b, line.Value, at, end) {
				return end, nil
			}
		case at-start > indent, nest.State == syntax.InComment:
		case reader.IsSeparator(line.Value), reader.FenceMarker(line.Value) != "",
			r.Shows(line.Value, reader.StartsMessage) && (start > scan.NextLine(s, end) || strings.Contains(line.Value, "HTTP/")):
			return end, nil
		case reader.DirectiveStart(line.Value) > 0:
			return 0, source.Refuse(line, "this comment option is inside a body. Move it above its request, after a ### line if another comes first")
		}
	}
}

// followsBody reports whether a line after a complete body is something else, and not stray text in the body.
func followsBody(r *reader.Reader, b *reader.Block, line string, at, bodyEnd int) bool {
	if syntax.StartsBody(line) {
		return b.InLog || syntax.RootName((&source.Cursor{Text: b.Text, Pos: at}).Window()) == "OperationOutcome"
	}
	afterBlank := at > scan.SkipBlanks(b.Value, scan.NextLine(b.Value, bodyEnd))
	return b.InLog || r.EndsHeaders(line) || r.Shows(line, reader.NeverBody, reader.RarelyBody) ||
		syntax.SectionLabel(line) == "response" || reader.IsProse(line) && (afterBlank || b.SawProse)
}

// gluedOutput returns where a terminal's own text starts on the last line of a body that had no line end, or 0.
func gluedOutput(line string, isOutput bool) int {
	i := strings.LastIndexAny(line[max(len(line)-200, 0):], "}>")
	if i < 0 {
		return 0
	}
	i += max(len(line)-200, 0) + 1
	rest := strings.TrimRight(line[i:], " ")
	if rest == "%" || terminal.IsTrace(rest) || rest != "" && terminal.PromptLength(rest) == len(rest) || isOutput && reader.IsProse(rest) {
		return i
	}
	return 0
}
