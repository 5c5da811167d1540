package rule

// MarkedWarnings gives the rule and the start of the message for each row of exampleWarnings.
func MarkedWarnings() (rows [][2]string) {
	for _, w := range exampleWarnings {
		rows = append(rows, [2]string{w.rule, w.start})
	}
	return rows
}
