package capture

import (
	"strconv"
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/reader"
	"barscheck/validator/paste/internal/syntax"
	"barscheck/validator/paste/internal/terminal"
)

// Dump is the output of curl --trace-ascii: blocks of bytes, in rows that start with their offset.
var Dump = &reader.Form{
	Starts: reader.ByLine(startsDump),
	Read:   readDump,
	Signs:  reader.Signs{reader.EndsHeaders: startsDump},
}

const dumpWidth = 64

func startsDump(line string) bool {
	return scan.HasAnyPrefix(line[terminal.TimeLength(line):], "== Info:", "=> Send ", "<= Recv ")
}

// dumpTitle returns the kind and size of the block that a line announces. The body on standard output may come first on that line.
func dumpTitle(line string) (kind string, size int) {
	line = line[max(len(line)-60, 0):]
	i := max(strings.LastIndex(line, "=> Send "), strings.LastIndex(line, "<= Recv "))
	if i < 0 {
		return "", 0
	}
	kind, rest, _ := strings.Cut(line[i+len("=> "):], ", ")
	digits, _ := scan.FirstWord(rest)
	size, _ = strconv.Atoi(digits)
	return kind, size
}

func readDump(r *reader.Reader, b *reader.Block) *source.Refusal {
	var sent, received, unread source.Builder
	start := b.Pos
	for first := true; !b.Done(); first = false {
		line, next := b.PeekLine()
		kind, size := dumpTitle(line.Value)
		// Once the answer has begun, curl may print it a second time among the blocks.
		isCopy := received.SoFar() != "" && !endsCapture(line.Value) && terminal.PromptLength(line.Value) == 0 &&
			(syntax.IsStatusLine(line.Value) || !r.Shows(line.Value, reader.StartsMessage))
		if kind == "" && !first && !isCopy && line.Value != "" && !startsDump(line.Value) && !terminal.IsTrace(line.Value[terminal.TimeLength(line.Value):]) {
			break
		}
		b.Pos = next
		into := &unread
		switch kind {
		case "":
			continue
		case "Send header", "Send data":
			if into = &sent; kind == "Send header" && received.SoFar() != "" {
				if err := readDumped(r, &sent, &received); err != nil {
					return err
				}
			}
		case "Recv header", "Recv data":
			into = &received
		}
		if err := readRows(&b.Cursor, into, size); err != nil {
			return err
		}
	}
	r.Noise(b.Slice(start, b.Pos))
	return readDumped(r, &sent, &received)
}

// readRows joins the rows of a block. A row leaves out the CRLF that ends it, which only the next offset shows.
func readRows(c *source.Cursor, into *source.Builder, size int) *source.Refusal {
	for at := 0; at < size; {
		offset, row, next := dumpRow(*c)
		end := size
		if following, _, _ := dumpRow(source.Cursor{Text: c.Text, Pos: next}); following > at {
			end = following
		}
		missing := end - at - len(row.Value)
		if offset != at || missing < 0 || end-at > dumpWidth+len("\r\n") {
			return source.Refuse(c.Here(), "this trace has rows missing or changed, or is in hexadecimal. Paste the whole output of curl --trace-ascii")
		}
		if into.PieceCount() > source.MaxLines {
			return source.TooManyLines(c.Here())
		}
		into.Copy(row, source.Fixed)
		// Copying may have trimmed spaces from the end of the row.
		if missing == 2 || missing > 2 && end-at != dumpWidth {
			into.Join("\r\n", row)
			missing -= 2
		}
		into.Join(strings.Repeat(" ", missing), row)
		at, c.Pos = end, next
	}
	return nil
}

// dumpRow returns the offset and the bytes of the row at the cursor, and the start of the next line. The offset is -1 if it is no row.
func dumpRow(c source.Cursor) (offset int, row source.Text, next int) {
	end := scan.LineEnd(c.Value, c.Pos)
	digits, row, _ := c.Slice(c.Pos, end).Cut(":")
	n, err := strconv.ParseUint(strings.TrimSpace(digits.Value), 16, 30)
	if err != nil || len(digits.Value) < 4 {
		return -1, row, end
	}
	return int(n), row.From(min(len(row.Value), 1)), scan.NextLine(c.Value, end)
}

// readDumped reads and empties each direction.
func readDumped(r *reader.Reader, directions ...*source.Builder) *source.Refusal {
	for _, bytes := range directions {
		text := bytes.Text()
		if *bytes = (source.Builder{}); text.Value == "" {
			continue
		}
		if err := r.ReadBlock(&reader.Block{Cursor: source.Cursor{Text: text}, IsTrace: true, SoughtFences: true}); err != nil {
			return err
		}
		if m := r.Open; m != nil && strings.Contains(m.Body.Value, ".") && m.Body.Whole().Start >= text.Whole().Start {
			m.Body = withoutDots(m.Body)
			m.Assume(m.Body.Span(0, 1), "curl's trace shows a dot for each line end, tab and byte outside ASCII. Dots between values are read as spaces, and those inside values are kept.")
		}
	}
	return nil
}

// withoutDots makes a space of each dot that is outside a string, a number, a name and the text of an element.
func withoutDots(body source.Text) source.Text {
	var b source.Builder
	s := body.Value
	nest := syntax.Nesting{Text: s, IsXML: s[0] == '<'}
	from := 0
	for i := 0; i < len(s); i++ {
		if s[i] != '.' {
			continue
		}
		end := scan.SkipWhile(s, i, func(r rune) bool { return r == '.' })
		closed := nest.ClosedAt(i)
		inWord := i > 0 && end == i+1 && end < len(s) && scan.IsNamePart(rune(s[i-1])) && scan.IsNamePart(rune(s[end]))
		if closed || nest.State != '"' && nest.State != '\'' && !inWord {
			b.Copy(body.Slice(from, i), source.Fixed)
			b.Put(strings.Repeat(" ", end-i), body.Slice(i, end), source.Fixed)
			from = end
		}
		i = end - 1
	}
	b.Copy(body.From(from), source.Fixed)
	return b.Text().Trim()
}
