package capture

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/reader"
	"barscheck/validator/paste/internal/syntax"
	"barscheck/validator/paste/internal/terminal"
)

// Quotation is quoted lines, or one direction of a client's trace.
var Quotation = &reader.Form{
	Starts: reader.ByLine(startsQuotation),
	Read:   readQuoted,
	Signs:  reader.Signs{reader.EndsHeaders: startsQuotation},
}

func startsQuotation(line string) bool { return quoteMarker(line) != 0 }

// Trace is a line that a client prints about its own work.
var Trace = &reader.Form{
	Starts: reader.ByLine(terminal.IsTrace),
	Read: func(_ *reader.Reader, b *reader.Block) *source.Refusal {
		b.TakeLine()
		return nil
	},
	Signs: reader.Signs{reader.EndsHeaders: terminal.IsTrace},
}

// Progress is a line of curl's progress meter.
var Progress = &reader.Form{
	StartsText: startsProgress,
	Read: func(_ *reader.Reader, b *reader.Block) *source.Refusal {
		b.Pos += terminal.ProgressLength(b.Rest())
		return nil
	},
	Signs: reader.Signs{reader.EndsHeaders: startsProgress},
}

func startsProgress(s string) bool { return terminal.ProgressLength(s) > 0 }

// quoteMarker returns the mark that starts each line of a quotation, or of one direction of a client's trace.
func quoteMarker(line string) byte {
	if strings.HasPrefix(line, ">") || strings.HasPrefix(line, "| ") || strings.HasPrefix(line, "< ") && syntax.IsStatusLine(line[2:]) {
		return line[0]
	}
	return 0
}

// readQuoted reads a run of lines that start with the same mark.
func readQuoted(r *reader.Reader, b *reader.Block) *source.Refusal {
	marker := string(quoteMarker(b.Glance().Value))
	var text source.Builder
	for continued := false; !b.Done(); {
		if text.PieceCount() > source.MaxLines {
			return source.TooManyLines(b.Here())
		}
		c := source.Cursor{Text: b.Text, Pos: scan.SkipBlanks(b.Value, b.Pos)}
		c.Pos += terminal.ProgressLength(c.Rest())
		line, next := c.PeekLine()
		switch {
		case line.Value == marker, strings.HasPrefix(line.Value, marker+" "), marker == ">" && strings.HasPrefix(line.Value, marker):
			c.Pos = scan.SkipBlanks(c.Value, c.Pos) + len(marker)
			_ = c.Accept(" ") || c.Accept("\u00a0")
			if after := (source.Cursor{Text: b.Text, Pos: next}); marker == "<" && c.Glance().Value == after.Glance().Value && !after.Done() {
				// On a terminal, curl -v -i prints each line of the head twice.
				text.Copy(c.Slice(c.Pos, next), source.Fixed)
				_, next = after.PeekLine()
			} else {
				text.Copy(c.Slice(c.Pos, next), source.Margined)
			}
		case continued:
			// The mark was a prompt, and the command goes on.
			text.Copy(b.Slice(b.Pos, next), source.Margined)
		case terminal.IsTrace(line.Value), line.Value == "" && c.Pos > scan.SkipBlanks(b.Value, b.Pos):
		default:
			return readUnquoted(r, b, text.Text())
		}
		continued = line.Value != "" && strings.ContainsAny(line.Value[len(line.Value)-1:], "\\^`")
		b.Pos = next
	}
	return readUnquoted(r, b, text.Text())
}

func readUnquoted(r *reader.Reader, outer *reader.Block, t source.Text) *source.Refusal {
	b := &reader.Block{Cursor: source.Cursor{Text: t}, InLog: outer.InLog, HasFences: outer.HasFences, SawProse: outer.SawProse}
	b.IsTrace = syntax.IsRequestLine(b.Glance().Value)
	return r.ReadBlock(b)
}
