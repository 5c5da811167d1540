package paste

import "strings"

// A dialect is the shell for which a command is written.
type dialect uint8

const (
	bash dialect = iota
	cmd
	powerShell
)

// An invocation is one command of a pipeline, with its words unquoted.
type invocation struct {
	words []value
	// input is the standard input: nil when there is none, and a placeholder when it cannot be known.
	input *Text
	// file is the name of the file to which the output goes, or "".
	file    string
	appends bool
}

// client returns the name of the HTTP client that a word runs, or "".
func client(word string) string {
	if len(word) > 200 || hasScheme(word) {
		return ""
	}
	name := strings.ToLower(strings.Trim(word[strings.LastIndexAny(word, `/\`)+1:], `"'`))
	switch name = strings.TrimSuffix(name, ".exe"); name {
	case "curl", "wget":
		return name
	case "http", "https":
		if word == name {
			return "HTTPie"
		}
	case "invoke-restmethod", "invoke-webrequest", "irm", "iwr":
		return "PowerShell"
	}
	return ""
}

// startsClient reports whether a line runs an HTTP client, and is not a sentence that starts with its name.
func startsClient(line string) bool {
	word, rest := firstWord(line[promptLength(line):])
	if listed("sudo time &", word) {
		word, rest = firstWord(rest)
	}
	argument, _ := firstWord(rest)
	return client(word) != "" && (rest == "" && client(word) != "HTTPie" || listed(methods, argument) ||
		skipWhile(argument, 0, isLetter) < len(strings.TrimRight(argument, ",.:")) || argument == "localhost")
}

func startsCommand(line string) bool {
	if promptLength(line) > 0 || startsClient(line) || startsPowerShellStatement(line) {
		return true
	}
	word, rest := firstWord(line)
	if listed("export set SET local readonly", word) {
		return assignmentLength(strings.TrimPrefix(rest, `"`)) > 0 || word == "set" && strings.HasPrefix(rest, "-")
	}
	if n := assignmentLength(line); n > 0 {
		// body={"…"} is a line of a log, and a=1&b=2 is a form.
		return !startsBody(line[n:]) && !strings.HasPrefix(line[n:], `"{\"resourceType`) && (!strings.Contains(word, "&") || strings.ContainsAny(word, `"'`))
	}
	return listed("echo printf cat sleep cd @echo REM rem", word)
}

// assignmentLength returns the length of "NAME=" at the start of s, or 0.
func assignmentLength(s string) int {
	if end := nameEnd(s, 0); end > 0 && strings.HasPrefix(s[end:], "=") {
		return end + 1
	}
	return 0
}

// dialectOf tells the shell from the prompt, the line continuation or the quoting.
func (r *reader) dialectOf(prompt, line string) dialect {
	word, _ := firstWord(line)
	isExe, trimmed := strings.HasSuffix(strings.ToLower(word), ".exe"), strings.TrimRight(line, " ")
	switch {
	case strings.HasPrefix(prompt, "PS"), startsPowerShellStatement(line), client(word) == "PowerShell", word == "&":
		return powerShell
	case strings.HasSuffix(trimmed, `\`):
		return bash
	case strings.HasSuffix(trimmed, " `"):
		return powerShell
	case matchShape(prompt, `a:\`) > 0, strings.HasSuffix(trimmed, "^"), strings.Contains(line, ` ^"`),
		strings.Contains(line, `^\^"`), strings.Contains(line, "^%^"), listed("set SET @echo REM rem", word) && !strings.HasPrefix(line, "set -"):
		return cmd
	case r.lastDialect != bash:
		return r.lastDialect
	case strings.Contains(line, "$env:"), strings.Contains(line, "{`\""), strings.Contains(line, "/`$"), strings.Contains(line, " -Uri "):
		return powerShell
	case isExe && (strings.Contains(line, " '") || strings.Contains(line, " $")):
		return powerShell
	case isExe, strings.Contains(line, `"{""`), hasCmdVariable(line) && !strings.Contains(line, "'"):
		return cmd
	}
	return bash
}

func (r *reader) readCommand(b *block) *Error {
	line := b.glance().Value
	prompt := b.take(promptLength(line)).Value
	line = line[len(prompt):]
	if prompt != "" && (line == "" || !startsCommand(line)) {
		b.takeLine()
		return nil
	}
	s := &shell{reader: r, cursor: &cursor{b.slice(0, min(len(b.Value), b.pos+MaxMessage+1)), b.pos}, dialect: r.dialectOf(prompt, line)}
	if prompt != "" {
		if text, ok := stripContinuationPrompts(&b.cursor); ok {
			r.lastDialect = s.dialect
			return r.readBlock(&block{cursor: cursor{Text: text}})
		}
	}
	start := b.pos
	commands, err := s.statement()
	if s.pos-start > MaxMessage {
		return tooLarge(b.here())
	}
	if err != nil {
		return err
	}
	b.pos = max(s.pos, start+1)
	if r.lastDialect = bash; len(r.values) > 0 {
		r.lastDialect = s.dialect
	}
	for i, command := range commands {
		if i > 0 && command.input == nil {
			command.input = commands[i-1].output()
		}
		if err := r.keepFile(command); err != nil {
			return err
		}
		m, err := s.request(command)
		if err == nil && m != nil {
			err = r.add(m, b.slice(start, b.pos))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// keepFile remembers what "cat > bundle.json <<EOF" writes, for a later command that sends the file.
func (r *reader) keepFile(c invocation) *Error {
	content := c.output()
	if c.file == "" || content == nil {
		return nil
	}
	if c.appends {
		return r.assign(fileKey(c.file), unknown(c.words[0].source))
	}
	return r.assign(fileKey(c.file), value{Text: *content, source: c.words[0].source})
}

func fileKey(name string) string { return "<" + strings.TrimPrefix(name, "./") }

// output returns what a command writes to a pipe.
func (c invocation) output() *Text {
	if len(c.words) == 0 {
		return nil
	}
	name, last := c.words[0].Value, c.words[len(c.words)-1]
	switch n := len(c.words); {
	case name == "cat" && n == 1 && c.input != nil:
		return c.input
	case name == "echo" && (n == 2 || n == 3 && c.words[1].Value == "-n"),
		name == "printf" && (n == 2 && !strings.ContainsAny(last.Value, `%\`) || n == 3 && c.words[1].Value == "%s"):
		return &last.Text
	}
	hidden := unknown(c.words[0].source).Text
	return &hidden
}

// request returns the request that a command sends, or nil if the command is no HTTP client.
func (s *shell) request(c invocation) (*Message, *Error) {
	for len(c.words) > 0 && listed("sudo time &", c.words[0].Value) {
		c.words = c.words[1:]
	}
	if len(c.words) == 0 || client(c.words[0].Value) == "" {
		return nil, nil
	}
	name := client(c.words[0].Value)
	for _, w := range c.words {
		// In Windows PowerShell, curl and wget are other names for Invoke-WebRequest.
		if s.dialect == powerShell && listed("-uri -method -headers", strings.ToLower(w.Value)) {
			name = "PowerShell"
		}
	}
	q := &call{Message: &Message{Kind: Request, Form: name, isCommand: true}, shell: s, name: c.words[0], arguments: c.words[1:], input: c.input}
	read := q.readCurl
	switch name {
	case "wget":
		read = q.readWget
	case "HTTPie":
		read = q.readHTTPie
	case "PowerShell":
		read = q.readWebCmdlet
	}
	return q.Message, read()
}
