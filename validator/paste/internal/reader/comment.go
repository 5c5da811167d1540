package reader

import (
	"strings"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
)

// Handler is a script in a JetBrains .http file.
var Handler = &Form{
	Starts:  ByLine(func(line string) bool { return scan.HasAnyPrefix(line, "> {%", "< {%") }),
	Read:    skipHandler,
	IsNoise: true,
}

// Comment is a comment line, which may set an option.
var Comment = &Form{
	Starts: ByLine(IsComment),
	Read: func(r *Reader, b *Block) *source.Refusal {
		return r.ReadComment(b.TakeLine())
	},
	IsNoise: true,
	Signs:   Signs{NeverBody: IsComment},
}

// Separator is the ### line between two messages.
var Separator = &Form{
	Starts:  ByLine(IsSeparator),
	Read:    (*Reader).readSeparator,
	IsNoise: true,
	Signs:   Signs{EndsHeaders: IsSeparator},
}

func IsSeparator(line string) bool { return strings.HasPrefix(line, "###") }

// editorDirectives belong to the REST Client of VS Code and the HTTP client of JetBrains.
const editorDirectives = "name note prompt no-redirect no-cookie-jar no-log no-auto-encoding " +
	"timeout connection-timeout use-os-credentials"

func IsComment(line string) bool { return scan.HasAnyPrefix(line, "#", "//") }

// DirectiveStart returns the offset of the name in "# @name value", or 0.
func DirectiveStart(line string) int {
	i := scan.SkipBlanks(line, len(line)-len(strings.TrimLeft(line, "#/")))
	if !IsComment(line) || i+1 >= len(line) || line[i] != '@' || !scan.IsLetter(rune(line[i+1])) {
		return 0
	}
	return i + 1
}

// ReadComment keeps a comment for the next message if it is a directive.
func (r *Reader) ReadComment(line source.Text) *source.Refusal {
	start := DirectiveStart(line.Value)
	if start == 0 {
		return nil
	}
	end := scan.SkipWhile(line.Value, start, func(r rune) bool { return scan.IsNamePart(r) || r == '-' })
	name := strings.ToLower(line.Value[start:end])
	value, _ := source.PlainSpaces(line.From(end).Trim())
	// "# @host = example.org" is a variable of an .http file that has been commented out.
	if scan.Listed(editorDirectives, name) || strings.HasPrefix(line.Value[end:], " =") {
		return nil
	}
	if len(r.Directives) == source.MaxParts {
		return source.Refuse(line, "there are more than 1,000 comment options above one message")
	}
	r.Directives = append(r.Directives, message.Directive{Name: name, Value: strings.TrimLeft(value.Value, ":= "), Span: line.Whole()})
	return nil
}

func strayDirective(d message.Directive) *source.Refusal {
	return &source.Refusal{Message: "this comment option has no message below it. Move it above the request that it is for", Offset: d.Span.Start}
}

// skipHandler passes over a script in a JetBrains .http file.
func skipHandler(_ *Reader, b *Block) *source.Refusal {
	n := strings.Index(b.Rest(), "%}")
	if n < 0 {
		return source.Refuse(b.Here(), "this script has no closing %}")
	}
	b.Pos += n + len("%}")
	return nil
}

func (r *Reader) readSeparator(b *Block) *source.Refusal {
	if r.Open != nil && r.Directives != nil {
		return strayDirective(r.Directives[0])
	}
	if r.Open == nil && r.leftOut != nil && !b.Tolerant() {
		return r.leftOut()
	}
	r.Open = nil
	if r.messages != nil {
		r.leftOut = nil
	}
	return r.ReadComment(b.TakeLine())
}
