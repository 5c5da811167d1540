package scenario_test

import (
	"testing"

	"barscheck/validator"
	"barscheck/validator/bars"
	"barscheck/validator/scenario"
)

func TestTheGalleryHasEveryOperationPassing(t *testing.T) {
	passes := map[string]bool{}
	for _, s := range scenario.Gallery() {
		verdicts, err := validator.Check(s.Text(), validator.Options{})
		if err != nil {
			t.Fatalf("%s: %v", s.Title, err)
		}
		if v := verdicts[0]; v.Passed && v.Standard == bars.Name {
			passes[v.Request] = true
		}
	}
	for _, o := range bars.Operations() {
		if o.Sample != "" && !passes[o.Name()] {
			t.Errorf("no sample of the gallery passes as %s", o.Name())
		}
	}
}
