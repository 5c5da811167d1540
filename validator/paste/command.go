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
}

// A shell reads commands in one dialect.
type shell struct {
	*reader
	*cursor
	dialect dialect
	// continuation is the line break between the command's arguments, or "" if it is on one line.
	continuation string
	nesting      int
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

// promptLength returns the length of the shell prompt that starts a line, with the space after it, or 0.
func promptLength(line string) int {
	if word, _ := firstWord(line); listed("$ % ❯ ➜ λ PS>", word) {
		return skipBlanks(line, len(word))
	}
	head := line[:min(len(line), 200)]
	if hasAnyPrefix(head, "PS ") || matchShape(head, `a:\`) > 0 {
		if i := strings.IndexByte(head, '>'); i > 0 && !strings.Contains(head[:i], " -") {
			return skipBlanks(line, i+1)
		}
		return 0
	}
	i := strings.IndexAny(head, "$%#")
	user, _ := firstWord(head)
	if i > 0 && (strings.Index(user, "@") > 0 || strings.HasPrefix(user, "bash-")) && strings.Count(head[:i], " ") <= 2 &&
		!strings.ContainsAny(head[:i], `"=`) && (i+1 == len(line) || line[i+1] == ' ') {
		return skipBlanks(line, i+1)
	}
	return 0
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
	case matchShape(prompt, `a:\`) > 0, strings.HasSuffix(trimmed, "^"), strings.Contains(line, ` ^"`), listed("set SET @echo REM rem", word) && !strings.HasPrefix(line, "set -"):
		return cmd
	case r.lastDialect != bash:
		return r.lastDialect
	case strings.Contains(line, "$env:"), strings.Contains(line, "{`\""), strings.Contains(line, "/`$"), strings.Contains(line, " -Uri "):
		return powerShell
	case isExe && (strings.Contains(line, " '") || strings.Contains(line, " $")):
		return powerShell
	case isExe, strings.Contains(line, `"{""`):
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

// stripContinuationPrompts reads a command that was copied from a terminal with the prompt of each later line.
func stripContinuationPrompts(from *cursor) (Text, bool) {
	c := *from
	first, next := c.peekLine()
	if first.Value == "" || !strings.ContainsAny(first.Value[len(first.Value)-1:], "\\^`{") {
		return Text{}, false
	}
	var b builder
	b.copy(c.take(next-c.pos), fixed)
	for c.accept("> ") || c.accept(">> ") || c.accept("More? ") {
		_, next = c.peekLine()
		b.copy(c.take(next-c.pos), margined)
	}
	if len(b.pieces) == 1 {
		return Text{}, false
	}
	b.pieces[0].quoting, *from = oneLine, c
	return b.text(), true
}

func (s *shell) statement() ([]invocation, *Error) {
	switch s.dialect {
	case cmd:
		return s.cmdStatement()
	case powerShell:
		return s.powerShellStatement()
	default:
		return s.bashStatement()
	}
}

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

// skipBetweenWords passes over blanks and line continuations.
func (s *shell) skipBetweenWords(continuation string) {
	for {
		blanks := s.take(skipBlanks(s.Value, s.pos) - s.pos)
		if strings.Trim(blanks.Value, " \t") != "" {
			s.warn(blanks, oddSpaceWarning)
		}
		if !strings.HasPrefix(s.rest(), continuation) {
			return
		}
		end := skipBlanks(s.Value, s.pos+1)
		switch {
		case end == len(s.Value):
		case end > s.pos+1 && (isLineEnd(s.Value[end]) || s.Value[end] == '-'):
			s.warn(s.slice(s.pos, end), "A space follows this line continuation. It is ignored here, but it would break the command in a real shell.")
		case !isLineEnd(s.Value[end]):
			return
		}
		if end < len(s.Value) && isLineEnd(s.Value[end]) {
			next := nextLine(s.Value, end)
			s.continuation = continuation + s.Value[end:skipWhile(s.Value, next, func(r rune) bool { return r == ' ' || r == '\t' })]
			end = next
		}
		s.pos = end
	}
}

// smartQuoted reads an argument in the curly quotes of a word processor, if one starts here.
func (s *shell) smartQuoted(b *builder) (found bool, err *Error) {
	closers := "’‘'"
	if hasAnyPrefix(s.rest(), "“", "”") {
		closers = "”“\""
	} else if !hasAnyPrefix(s.rest(), "‘", "’") {
		return false, nil
	}
	opening := s.take(len("“"))
	s.warn(opening, "This argument is in curly quotes, probably from a word processor. They are read as straight ones, but a real shell would not.")
	for start := s.pos; ; {
		s.takeUntil(closers)
		end := s.pos
		if s.done() {
			return true, unclosed(opening)
		}
		s.pos += len(string([]rune(s.rest()[:min(len(s.rest()), 3)])[0]))
		if s.done() || skipSpace(s.Value, s.pos) > s.pos {
			b.copy(s.slice(start, end), fixed)
			return true, nil
		}
	}
}

// variable reads the reference at the cursor, unless it is a FHIR operation that the shell would take for one.
func (s *shell) variable(b *builder, length int, key string, q quoting) *Error {
	if _, known := s.values[key]; !known && isOperation(s.rest()) {
		s.warnOfOperation()
		b.copy(s.take(length), q)
		return nil
	}
	return s.expand(b, key, s.take(length), q)
}

func (s *shell) warnOfOperation() {
	s.warn(s.slice(s.pos, nameEnd(s.Value, s.pos+1)), "The shell would take this $ for the start of a variable and drop the word after it, "+
		"turning /$process-message into /-message. It is read as meant. Put the URL in single quotes, or write %24 for the $.")
}

func unclosed(quote Text) *Error {
	return refuse(quote, "this quote is never closed. The command may have been cut short, or an apostrophe in it may need escaping")
}

func tooManyWords(at Text) *Error { return refuse(at, "this command has more than 1,000 arguments") }

// cutsURL reports whether the & or | at the cursor is in the middle of a URL that is not in quotes.
func (s *shell) cutsURL(word string) *Error {
	rest := s.rest()
	if len(rest) > 1 && strings.Contains(word, "?") && (rest[0] == '&' && isNamePart(rune(rest[1])) || rest[0] == '|' && isDigit(rune(rest[1]))) {
		return refuse(s.here(), "the shell would end the command at this "+rest[:1]+". Put the URL in quotes")
	}
	return nil
}
