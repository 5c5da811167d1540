package report

import (
	"fmt"

	"barscheck/validator/rule"
)

// Fixed lists the fixes that were applied to an input, then its errors and warnings as it now stands.
func Fixed(p Printer, in *Input, applied []rule.Finding) {
	name := Printable(in.Name)
	for _, f := range applied {
		fmt.Fprintf(p, "%s %s:%d %s %s.\n", p.Paint(Green, "fixed"), name, f.Line, p.Paint(Dim, "["+f.Rule.ID+"]"), Printable(f.Fix.Title))
	}
	t, errors, warnings := text{Printer: p}, 0, 0
	for _, v := range in.Verdicts {
		errors += v.Errors
		for i, f := range v.Findings {
			if f.Severity == rule.Warning {
				warnings++
			}
			if f.Severity != rule.Info {
				t.finding(in, &v.Findings[i])
			}
		}
	}
	if len(applied)+errors+warnings > 0 {
		fmt.Fprintln(p)
	}
	fmt.Fprintf(p, "%s: %d fixed. Left for you: %s and %s.\n", name, len(applied), count(errors, "error"), count(warnings, "warning"))
	for _, v := range in.Verdicts {
		if !v.Passed || len(in.Verdicts) == 1 {
			fmt.Fprintf(p, "%s:%d: %s\n", name, v.Line, Printable(v.Summary))
		}
	}
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
