package shell

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/reader"
	"barscheck/validator/paste/internal/variable"
)

// An Invocation is one command of a pipeline, with its words unquoted.
type Invocation struct {
	Words []variable.Term
	// Input is the standard input: nil when there is none, and a placeholder when it cannot be known.
	Input *source.Text
	// file is the name of the file to which the output goes, or "".
	file    string
	appends bool
}

// KeepFile remembers what "cat > bundle.json <<EOF" writes, for a later command that sends the file.
func KeepFile(r *reader.Reader, c Invocation) *source.Refusal {
	content := c.Output()
	if c.file == "" || content == nil {
		return nil
	}
	if c.appends {
		return r.Assign(FileKey(c.file), variable.Unknown(c.Words[0].Source))
	}
	return r.Assign(FileKey(c.file), variable.Term{Text: *content, Source: c.Words[0].Source})
}

func FileKey(name string) string { return "<" + strings.TrimPrefix(name, "./") }

// Output returns what a command writes to a pipe.
func (c Invocation) Output() *source.Text {
	if len(c.Words) == 0 {
		return nil
	}
	name, last := c.Words[0].Value, c.Words[len(c.Words)-1]
	switch n := len(c.Words); {
	case name == "cat" && n == 1 && c.Input != nil:
		return c.Input
	case name == "echo" && (n == 2 || n == 3 && c.Words[1].Value == "-n"),
		name == "printf" && n == 3 && scan.Listed(`%s %s\n`, c.Words[1].Value):
		return &last.Text
	case name == "printf" && n == 2:
		if text, known := printed(last.Text); known {
			return &text
		}
	}
	hidden := variable.Unknown(c.Words[0].Source).Text
	return &hidden
}

// printed returns what bash's printf makes of a format with no arguments. It reports false for a conversion or a rare escape.
func printed(format source.Text) (_ source.Text, known bool) {
	var b source.Builder
	for c := (source.Cursor{Text: format}); ; {
		b.Copy(c.TakeUntil(`%\`), source.Fixed)
		if c.Done() && b.SoFar() == format.Value {
			return format, true
		} else if c.Done() {
			return b.Text(), true
		}
		escape := c.Take(2)
		i := strings.Index(`%% \\ \" \' \n \r \t `, escape.Value+" ")
		if i < 0 || i%3 != 0 {
			return format, false
		}
		b.Put("%\\\"'\n\r\t"[i/3:i/3+1], escape, source.Fixed)
	}
}
