package reader

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/syntax"
	"barscheck/validator/paste/internal/terminal"
)

// Label is the words before a message on the same line.
var Label = &Form{
	Starts: func(r *Reader, _ *Block, line source.Text) bool {
		return r.LabelLength(line.Value) > 0
	},
	Read: func(r *Reader, b *Block) *source.Refusal {
		b.Pos += r.LabelLength(b.Glance().Value)
		return nil
	},
}

const PasteInstead = "Paste the request as raw HTTP or as a curl command: Postman and browsers can copy both"

// IsProse reports whether a line can be left out without losing part of a message.
func IsProse(line string) bool {
	word, _ := scan.FirstWord(line)
	switch {
	case line == "", scan.Listed(syntax.Methods, word), syntax.IsVersion(word), terminal.StartsOption(line), syntax.StartsFamiliarHeader(line):
		return false
	case strings.ContainsAny(line[:1], `"'$@]&?<=`), strings.ContainsAny(line[len(line)-1:], `;(\^[`):
		return false
	}
	_, versioned := syntax.CutVersion(line)
	return !versioned && !strings.ContainsAny(line, "{}") && !strings.Contains(line, " = ")
}

// LabelLength returns the length of a label before a message on the same line, as in "Request body: {", or 0.
func (r *Reader) LabelLength(line string) int {
	for i := 1; i < min(len(line), 120) && strings.IndexByte(`"{<`, line[i-1]) < 0; i++ {
		if line[i-1] != ':' && line[i-1] != '=' || line[i-1] == '=' && i > 1 && line[i-2] == ' ' {
			continue
		}
		rest := line[scan.SkipBlanks(line, i):]
		isBody := (syntax.StartsBody(rest) || syntax.StartsEscapedBody(rest)) && !scan.IsOnlyPlaceholder(rest) && rest[0] != '['
		if (isBody || r.Shows(rest, StartsMessage)) && !syntax.StartsFamiliarHeader(line) {
			return len(line) - len(rest)
		}
	}
	return 0
}

// skipProse passes over a line that is no part of a message, or refuses it.
func (r *Reader) skipProse(b *Block) *source.Refusal {
	if !b.SoughtFences {
		b.SoughtFences = true
		b.HasFences = b.HasFences || strings.Contains(b.Rest(), "```") || strings.Contains(b.Rest(), "{code") ||
			strings.Contains(b.Rest(), "{noformat}") || strings.Contains(b.Rest(), "\n~~~")
	}
	at := b.Cursor
	line := b.TakeLine()
	if isStrayOption := terminal.StartsOption(line.Value) && r.Open != nil && r.Open.IsCommand; isStrayOption || !b.Tolerant() && !IsProse(line.Value) {
		return r.refuseLine(at, line.Value)
	}
	if r.leftOut == nil {
		r.leftOut = func() *source.Refusal { return r.refuseLine(at, line.Value) }
	}
	r.AfterHeadersLabel = strings.HasSuffix(strings.ToLower(strings.TrimRight(line.Value, ":*_")), "headers")
	r.noteMentions(line)
	b.SawProse, b.ProseEnd = true, b.Pos
	if strings.HasSuffix(strings.TrimRight(line.Value, "*_"), ":") || b.InLog && !strings.Contains(line.Value, "/") {
		b.ProseEnd = 0
	}
	if !b.HasFences {
		r.leaveOut(line)
	}
	return nil
}

// leaveOut has a line named in the verdict.
func (r *Reader) leaveOut(line source.Text) {
	if at, n := line.Whole().Start, len(r.prose); line.Value != "" && (n == 0 || at > r.prose[n-1]) {
		r.prose = append(r.prose, at)
	}
}

// noteMentions keeps the requests that a line names in backticks. One is read if the paste holds nothing else.
func (r *Reader) noteMentions(line source.Text) {
	for len(r.mentions) < 2 {
		_, rest, _ := line.Cut("`")
		code, after, closed := rest.Cut("`")
		if !closed {
			return
		}
		if r.Shows(code.Value, StartsMessage) || syntax.IsURL(code.Value) && syntax.NamesEndpoint(code.Value) {
			var text source.Builder
			text.Copy(code, source.OneLine)
			r.mentions = append(r.mentions, text.Text())
		}
		line = after
	}
}

func (r *Reader) refuseLine(at source.Cursor, line string) *source.Refusal {
	word, _ := scan.FirstWord(line)
	_, versioned := syntax.CutVersion(line)
	switch {
	case terminal.StartsOption(line) && r.Open != nil && r.Open.IsCommand:
		return source.Refuse(at.Here(), `this option is cut off from its command. End the line above with \ in bash, ^ in cmd or a backtick in PowerShell`)
	case scan.Listed(syntax.Methods, word) && strings.Contains(line, "?"):
		return source.Refuse(at.Here(), "this URL has a space in it, or words after it. Write %20 for a space")
	case scan.Listed(syntax.Methods, word) || versioned:
		return source.Refuse(at.Here(), "this is not a request line of the form GET /metadata HTTP/1.1")
	case scan.HasPrefixFold(word, "HTTP/"):
		return source.Refuse(at.Here(), "this is not a status line of the form HTTP/1.1 400 Bad Request")
	case strings.HasPrefix(word, `"`) && strings.Contains(line, `":`):
		return source.Refuse(at.Here(), "this looks like the middle of some JSON. Paste it from its opening {")
	case strings.HasPrefix(word, "@") && len(word) > 1 && !strings.Contains(line, "@ "):
		err := source.Refuse(at.Here(), "this is not a request. A comment option starts with #, as in # @given slot-busy")
		err.Unrelated = true
		return err
	}
	err := source.Refuse(at.Here(), "this is not a request or a response. "+whatToPaste)
	if isStatement(line) || countStatements(near(at.Value, at.Pos)) > 1 {
		err = refuseCodeAt(err.Offset)
	}
	err.Unrelated = true
	return err
}
