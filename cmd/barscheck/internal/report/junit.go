package report

import (
	"fmt"
	"io"

	"barscheck/cmd/barscheck/internal/junit"
)

// suites writes JUnit, with a suite for each file and a case for each verdict.
type suites struct {
	w   io.Writer
	all []junit.Suite
}

func (s *suites) Add(in *Input) {
	suite := junit.Suite{Name: in.Name, Started: in.Started, Time: junit.Seconds(in.Took)}
	if in.Err != nil {
		suite.Cases = append(suite.Cases, junit.Case{Name: "can be read", Time: suite.Time, Error: &junit.Detail{Message: in.Refusal()}})
	}
	for i, v := range in.Verdicts {
		c := junit.Case{Name: fmt.Sprintf("line %d: %s", v.Line, v.Request), Time: junit.Seconds(in.Times[i]), Output: v.Summary + "\n"}
		if v.Name != "" {
			c.Name += " (" + Printable(v.Name) + ")"
		}
		for _, f := range v.Findings {
			c.Output += fmt.Sprintf("%s:%d:%d: %s: %s [%s]\n", in.Name, f.Line, f.Column, f.Severity, f.Message, f.Rule.ID)
		}
		if !v.Passed {
			c.Failure, c.Output = &junit.Detail{Message: v.Summary, Text: c.Output}, ""
		}
		suite.Cases = append(suite.Cases, c)
	}
	s.all = append(s.all, suite)
}

func (s *suites) Close() error { return junit.Write(s.w, s.all) }
