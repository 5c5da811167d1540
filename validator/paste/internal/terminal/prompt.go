// Package terminal knows what a terminal adds to a message: prompts, colours, and a client's own output.
package terminal

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
)

// PromptLength returns the length of the shell prompt that starts a line, with the space after it, or 0.
func PromptLength(line string) int {
	if n := promptBeforeCurl(line); n > 0 {
		return n
	}
	if word, _ := scan.FirstWord(line); scan.Listed("$ % ❯ ➜ λ PS>", word) {
		return scan.SkipBlanks(line, len(word))
	}
	head := line[:min(len(line), 200)]
	if scan.HasAnyPrefix(head, "PS ") || scan.MatchShape(head, `a:\`) > 0 {
		if i := strings.IndexByte(head, '>'); i > 0 && !strings.Contains(head[:i], " -") {
			return scan.SkipBlanks(line, i+1)
		}
		return 0
	}
	i := strings.IndexAny(head, "$%#")
	user, _ := scan.FirstWord(head)
	if i > 0 && (strings.Index(user, "@") > 0 || strings.HasPrefix(user, "bash-")) && strings.Count(head[:i], " ") <= 2 &&
		!strings.ContainsAny(head[:i], `"=`) && (i+1 == len(line) || line[i+1] == ' ') {
		return scan.SkipBlanks(line, i+1)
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

// StripContinuationPrompts reads a command that was copied from a terminal with the prompt of each later line.
func StripContinuationPrompts(from *source.Cursor) (source.Text, bool) {
	c := *from
	first, next := c.PeekLine()
	if first.Value == "" || !strings.ContainsAny(first.Value[len(first.Value)-1:], "\\^`{") {
		return source.Text{}, false
	}
	var b source.Builder
	b.Copy(c.Take(next-c.Pos), source.OneLine)
	for b.PieceCount() < source.MaxLines && (c.Accept("> ") || c.Accept(">> ") || c.Accept("More? ")) {
		_, next = c.PeekLine()
		b.Copy(c.Take(next-c.Pos), source.Margined)
	}
	if b.PieceCount() == 1 {
		return source.Text{}, false
	}
	*from = c
	return b.Text(), true
}

func StartsOption(line string) bool {
	name := strings.TrimLeft(line, "-")
	return name != line && name != "" && scan.IsLetter(rune(name[0]))
}
