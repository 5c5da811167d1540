package shell

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/variable"
)

// cmdStatement reads one command for Windows' cmd.exe. The shell deals with carets and variables, and
// then the program splits what is left into arguments, by other rules.
func (s *Shell) cmdStatement() ([]Invocation, *source.Refusal) {
	switch word, _ := scan.FirstWord(s.Glance().Value); strings.ToLower(word) {
	case "set":
		line := s.TakeLine().From(len(word)).Trim()
		if strings.HasPrefix(line.Value, `"`) {
			line = line.Slice(1, max(strings.LastIndexByte(line.Value, '"'), 1))
		}
		name, text, _ := line.Cut("=")
		inner := &Shell{Reader: s.Reader, Cursor: &source.Cursor{Text: text}}
		var b source.Builder
		for !inner.Done() {
			b.Copy(inner.TakeUntil("%"), source.Fixed)
			if err := inner.cmdPercent(&b, source.Fixed); err != nil {
				return nil, err
			}
		}
		return nil, s.Assign("%"+strings.ToUpper(name.Value)+"%", variable.Term{Text: b.Text(), Source: line})
	case "rem", "@echo", "echo":
		s.TakeLine()
		return nil, nil
	}
	line, err := s.cmdLine()
	if err != nil {
		return nil, err
	}
	words, err := (&Shell{Reader: s.Reader, Cursor: &source.Cursor{Text: line}}).splitArguments()
	return []Invocation{{Words: words}}, err
}

func hasCmdVariable(line string) bool {
	for i := range len(line) {
		if line[i] == '%' && scan.PlaceholderEnd(line, i) > i {
			return true
		}
	}
	return false
}

// A cmdText is a command as cmd hands it to a program.
type cmdText struct {
	source.Builder
	quoting source.Quoting
	// opening is the quote of the argument that the program sees as open, if any. cmd does not know \",
	// so its own idea of what is in quotes can differ.
	opening *source.Text
	// oldChrome is true once carets are seen inside quotes, where older versions of Chrome put them.
	oldChrome bool
}

// putEscape adds what a quote or an escape stands for.
func (t *cmdText) putEscape(value string, origin source.Text) {
	if before := t.SoFar(); value == `"` && (len(before)-len(strings.TrimRight(before, `\`)))%2 == 0 {
		if t.opening == nil {
			t.opening = &origin
		} else {
			t.opening = nil
		}
	}
	t.Put(value, origin, t.quoting)
}

func (s *Shell) cmdLine() (source.Text, *source.Refusal) {
	t := &cmdText{quoting: source.CmdBare}
	for {
		t.Copy(s.TakeUntil("\"%^`&|<>\r\n"), t.quoting)
		switch rest := s.Rest(); {
		case rest == "" && t.opening != nil:
			return source.Text{}, Unclosed(*t.opening)
		case rest == "" || scan.IsLineEnd(rest[0]) && t.opening == nil:
			return t.Text(), nil
		case scan.IsLineEnd(rest[0]):
			s.Warn(*t.opening, "This argument goes on over several lines. It is read as one, but cmd would end the command at the first line end.")
			t.Copy(s.Take(1), t.quoting)
		case rest[0] == '"':
			t.putEscape(`"`, s.Take(1))
			t.quoting = source.CmdBare + source.CmdQuoted - t.quoting
		case rest[0] == '%':
			if err := s.cmdPercent(&t.Builder, t.quoting); err != nil {
				return source.Text{}, err
			}
		case strings.HasPrefix(rest, "`$"):
			// Firefox escapes a dollar in case the command is run in PowerShell.
			t.Put("$", s.Take(2), t.quoting)
		case rest[0] == '^':
			s.cmdCaret(t)
		case rest[0] == '`', t.quoting == source.CmdQuoted:
			t.Copy(s.Take(1), t.quoting)
		case scan.PlaceholderEnd(rest, 0) > 0:
			t.Copy(s.Take(scan.PlaceholderEnd(rest, 0)), t.quoting)
		case t.opening != nil:
			s.Warn(s.Slice(s.Pos, s.Pos+1), `cmd does not know \", so it would take this character for an operator. It is read as meant. Put ^ before it, or send the body from a file.`)
			t.Copy(s.Take(1), t.quoting)
		default:
			return s.endAtOperator(t.Text())
		}
	}
}

func (s *Shell) endAtOperator(text source.Text) (source.Text, *source.Refusal) {
	if err := s.cutsURL(text.Value[strings.LastIndexByte(text.Value, ' ')+1:]); err != nil {
		return text, err
	}
	if strings.HasPrefix(s.Rest(), ">") && strings.HasSuffix(text.Value, " 2") {
		text = text.Slice(0, len(text.Value)-1)
	}
	if !s.Accept("&&") && !s.Accept("&") {
		s.TakeLine()
	}
	return text, nil
}

// cmdCaret reads an escape. After a caret at the end of a line, it is the next line's first character that is escaped.
func (s *Shell) cmdCaret(t *cmdText) {
	start, end := s.Pos, scan.SkipBlanks(s.Value, s.Pos+1)
	endsLine := end == len(s.Value) || scan.IsLineEnd(s.Value[end])
	if t.quoting == source.CmdQuoted && !t.oldChrome && scan.HasAnyPrefix(s.Rest(), `^\^"`, `^{^\^"`, "^%^", "^$process") {
		t.oldChrome = true
		s.Warn(s.Slice(start, start+1), "The carets inside these quotes are read as escapes, as Chrome meant them. cmd would send them as they are.")
	}
	next := scan.NextLine(s.Value, end)
	switch {
	case t.quoting == source.CmdQuoted && !t.oldChrome && !endsLine:
		t.Copy(s.Take(1), t.quoting)
	case !endsLine:
		escape := s.Take(2)
		t.putEscape(escape.Value[1:], escape)
	case next < len(s.Value) && scan.IsLineEnd(s.Value[next]) && (t.opening != nil || !strings.HasSuffix(t.SoFar(), " ")):
		t.Put("\n", s.Take(scan.NextLine(s.Value, next)-start), t.quoting)
	default:
		s.skipBetweenWords("^")
		if s.Pos > next {
			t.Put(" ", s.Slice(start, s.Pos), t.quoting)
		}
	}
}

func (s *Shell) cmdPercent(b *source.Builder, q source.Quoting) *source.Refusal {
	if end := scan.PlaceholderEnd(s.Rest(), 0); end > 0 {
		return s.Expand(b, strings.ToUpper(s.Rest()[:end]), s.Take(end), q)
	}
	b.Copy(s.Take(1), q)
	return nil
}
