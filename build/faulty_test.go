package main

import (
	"strings"
	"testing"

	"barscheck/validator"
)

// Wording a finding, or working out its fix, allocates several times. Past those that are listed, a fault is only counted.
func TestFaultsThatAreNotListedAllocateLittle(t *testing.T) {
	// These evaluate FHIRPath, keep each text to say it once, or read a line in several ways.
	dearer := map[string]float64{"questions with one linkId": 5, "unknown profiles": 4, "a log with one request": 12}
	const size = 60_000
	for _, shape := range faultyShapes {
		allocations := func(size int) float64 {
			text := shape.paste(benchMessage, size)
			return testing.AllocsPerRun(1, func() {
				if verdicts, err := validator.Check(text, validator.Options{}); err != nil || len(verdicts[0].Findings) == 0 {
					t.Fatalf("%s: got no findings, and the error %v", shape.name, err)
				}
			})
		}
		faults := float64(size / len(shape.item+shape.comma))
		got, most := (allocations(2*size)-allocations(size))/faults, max(2, dearer[shape.name])
		if got > most {
			t.Errorf("%s: got %.1f allocations for each further fault, want at most %v", shape.name, got, most)
		}
	}
}

func TestTheBenchmarksMessageHasFindingsAndAllocatesLittle(t *testing.T) {
	var v *validator.Verdict
	got := testing.AllocsPerRun(5, func() {
		verdicts, err := validator.Check(benchMessage, validator.Options{})
		if err != nil {
			t.Fatal(err)
		}
		v = verdicts[0]
	})
	if len(v.Findings) < 14 || !strings.HasPrefix(v.Summary, "200, but") {
		t.Errorf("got %q with %d findings, want a 200 with an error and at least 14 findings, as NHS England's example has", v.Summary, len(v.Findings))
	}
	if got > 300 {
		t.Errorf("got %v allocations, want at most 300", got)
	}
}
