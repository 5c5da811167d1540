package client

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/draft"
	"barscheck/validator/paste/internal/reader"
	"barscheck/validator/paste/internal/shell"
	"barscheck/validator/paste/internal/syntax"
	"barscheck/validator/paste/internal/terminal"
)

// Command is a statement for a shell, which may run one of the programs.
var Command = &reader.Form{
	Starts: reader.ByLine(startsCommand),
	Read:   readCommand,
	Signs: reader.Signs{
		reader.StartsMessage: startsClient,
		reader.NeverBody:     func(line string) bool { return terminal.PromptLength(line) > 0 },
		reader.RarelyBody:    startsCommand,
	},
}

// startsClient reports whether a line runs an HTTP client, and is not a sentence that starts with its name.
func startsClient(line string) bool {
	word, rest := scan.FirstWord(line[terminal.PromptLength(line):])
	if scan.Listed("sudo time &", word) {
		word, rest = scan.FirstWord(rest)
	}
	argument, _ := scan.FirstWord(rest)
	p := programOf(word)
	if word == "postman" {
		return argument == "request" && strings.ContainsAny(rest, "/{")
	}
	return p != nil && (rest == "" && !p.isCommonWord || scan.Listed(syntax.Methods, argument) ||
		scan.SkipWhile(argument, 0, scan.IsLetter) < len(strings.TrimRight(argument, ",.:")) || argument == "localhost")
}

func startsCommand(line string) bool {
	if terminal.PromptLength(line) > 0 || startsClient(line) || shell.StartsPowerShellStatement(line) {
		return true
	}
	word, rest := scan.FirstWord(line)
	if scan.Listed("export set SET local readonly", word) {
		return shell.AssignmentLength(strings.TrimPrefix(rest, `"`)) > 0 || word == "set" && strings.HasPrefix(rest, "-")
	}
	if n := shell.AssignmentLength(line); n > 0 {
		// body={"…"} is a line of a log, and a=1&b=2 is a form.
		return !syntax.StartsBody(line[n:]) && !strings.HasPrefix(line[n:], `"{\"resourceType`) && (!strings.Contains(word, "&") || strings.ContainsAny(word, `"'`))
	}
	return scan.Listed("echo printf cat sleep cd @echo REM rem", word)
}

func readCommand(r *reader.Reader, b *reader.Block) *source.Refusal {
	line := b.Glance().Value
	prompt := b.Take(terminal.PromptLength(line)).Value
	line = line[len(prompt):]
	if prompt != "" && (line == "" || !startsCommand(line)) {
		b.TakeLine()
		return nil
	}
	word, _ := scan.FirstWord(line)
	s := &shell.Shell{Reader: r, Cursor: &source.Cursor{Text: b.Slice(0, min(len(b.Value), b.Pos+source.MaxMessage+1)), Pos: b.Pos}, StartsClient: startsClient}
	s.Dialect = shell.DialectOf(r, prompt, line, programOf(word) == webCmdlet)
	if prompt != "" {
		if text, ok := terminal.StripContinuationPrompts(&b.Cursor); ok {
			r.LastDialect = uint8(s.Dialect)
			return r.ReadBlock(&reader.Block{Cursor: source.Cursor{Text: text}})
		}
	}
	start := b.Pos
	commands, err := s.Statement()
	if s.Pos-start > source.MaxMessage {
		return source.TooLarge(b.Here())
	}
	if err != nil {
		return err
	}
	b.Pos = max(s.Pos, start+1)
	if r.LastDialect = uint8(shell.Bash); len(r.Values) > 0 {
		r.LastDialect = uint8(s.Dialect)
	}
	for i, command := range commands {
		if i > 0 && command.Input == nil {
			command.Input = commands[i-1].Output()
		}
		if err := shell.KeepFile(r, command); err != nil {
			return err
		}
		m, err := request(s, command)
		if err == nil && m != nil {
			err = r.Add(m, b.Slice(start, b.Pos))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// request returns the request that a command sends, or nil if the command is no HTTP client.
func request(s *shell.Shell, c shell.Invocation) (*draft.Message, *source.Refusal) {
	for len(c.Words) > 0 && scan.Listed("sudo time &", c.Words[0].Value) {
		c.Words = c.Words[1:]
	}
	if len(c.Words) == 0 || programOf(c.Words[0].Value) == nil {
		return nil, nil
	}
	p := programOf(c.Words[0].Value)
	for _, w := range c.Words {
		// In Windows PowerShell, curl and wget are other names for Invoke-WebRequest.
		if s.Dialect == shell.PowerShell && scan.ListedFold("-uri -method -headers", w.Value) {
			p = webCmdlet
		}
	}
	q := newCall(p.name)
	q.shell, q.name, q.arguments, q.input = s, c.Words[0], c.Words[1:], c.Input
	return q.Message, p.read(q)
}
