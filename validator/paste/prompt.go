package paste

import "strings"

// promptLength returns the length of the shell prompt that starts a line, with the space after it, or 0.
func promptLength(line string) int {
	if n := promptBeforeCurl(line); n > 0 {
		return n
	}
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

// promptBeforeCurl tells a prompt of any design by the command after it.
func promptBeforeCurl(line string) int {
	i := strings.Index(line[:min(len(line), 200)], " curl ")
	if i <= 0 || strings.ContainsAny(line[:i], `"'<=`) {
		return 0
	}
	if strings.IndexByte("$%#", line[i-1]) >= 0 && line[0] != '#' || strings.HasSuffix(line[:i], "❯") || strings.HasPrefix(line, "➜") {
		return i + 1
	}
	return 0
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
	for len(b.pieces) < maxLines && (c.accept("> ") || c.accept(">> ") || c.accept("More? ")) {
		_, next = c.peekLine()
		b.copy(c.take(next-c.pos), margined)
	}
	if len(b.pieces) == 1 {
		return Text{}, false
	}
	b.pieces[0].quoting, *from = oneLine, c
	return b.text(), true
}
