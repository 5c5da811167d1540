package website

import (
	"fmt"
	"slices"
	"strings"

	"barscheck/validator/rule"
)

const (
	// A message of up to wholeUpTo lines is shown whole. Of a longer one, the start and the lines of interest are.
	wholeUpTo    = 14
	openingLines = 2
	contextLines = 3
	mostMarks    = 3
	// A line is cut at mostCharacters, and an encoded header with no finding at mostEncoded.
	mostCharacters = 400
	mostEncoded    = 48
)

// An excerptLine is a line of a request, or a note of the lines left out when Number is 0.
type excerptLine struct {
	Number int
	Text   string
	// A line with a finding has a tone, and is Text, then the Place that the finding points at, then Rest.
	Tone, Place, Rest string
}

var severityTones = map[rule.Severity]string{rule.Error: "fail", rule.Warning: "warn", rule.Info: "idle"}

// excerpt picks the lines of one message that a reader needs: those with findings, and those that differ
// from the sample that it was made from.
func excerpt(text, original string, v *rule.Verdict) []excerptLine {
	lines := strings.Split(strings.TrimRight(text, "\n"), "\n")
	last := min(v.EndLine, len(lines))
	findings := map[int]*rule.Finding{}
	interesting := changedLines(lines, original, v.Line, last)
	for _, f := range slices.Backward(shownFindings(v)) {
		findings[f.Line], interesting = &f, append(interesting, f.Line)
	}
	shown := func(number int) bool {
		near := slices.ContainsFunc(interesting, func(line int) bool { return max(line-number, number-line) <= contextLines })
		return near || last-v.Line < wholeUpTo || number < v.Line+openingLines || interesting == nil && number < v.Line+wholeUpTo
	}

	var picked []excerptLine
	for number := v.Line; number <= last; number++ {
		hidden := 0
		for number+hidden <= last && !shown(number+hidden) {
			hidden++
		}
		if hidden > 1 {
			picked = append(picked, excerptLine{Text: fmt.Sprintf("%d more lines", hidden)})
			number += hidden - 1
		} else {
			picked = append(picked, newExcerptLine(number, lines[number-1], findings[number]))
		}
	}
	return picked
}

// changedLines finds the lines that the original lacks. It gives none if there are many, as in another format.
func changedLines(lines []string, original string, first, last int) []int {
	originalLines := strings.Split(original, "\n")
	var changed []int
	for number := first; number <= last; number++ {
		if !slices.Contains(originalLines, lines[number-1]) {
			changed = append(changed, number)
		}
	}
	if len(changed) > 2*mostMarks {
		return nil
	}
	return changed
}

func newExcerptLine(number int, text string, f *rule.Finding) excerptLine {
	most := mostCharacters
	if strings.Contains(text, " eyJ") && f == nil {
		most = mostEncoded
	}
	line := []rune(text)
	if len(line) > most {
		line = append(line[:most], '…')
	}
	if f == nil {
		return excerptLine{Number: number, Text: string(line)}
	}
	from, to := min(f.Column-1, len(line)), len(line)
	if f.EndLine == number {
		to = min(max(f.EndColumn-1, from), to)
	}
	return excerptLine{number, string(line[:from]), severityTones[f.Severity], string(line[from:to]), string(line[to:])}
}

func shownFindings(v *rule.Verdict) []rule.Finding {
	return v.Findings[:min(len(v.Findings), mostMarks)]
}
