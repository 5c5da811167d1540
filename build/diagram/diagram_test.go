package diagram

import (
	"encoding/xml"
	"slices"
	"testing"
)

func TestWrap(t *testing.T) {
	for text, want := range map[string][]string{
		"":                            nil,
		"one two three four":          {"one two", "three four"},
		"validation-response.interim": {"validation-", "response.", "interim"},
		"unbreakableword":             {"unbreakableword"},
	} {
		if got := wrap(text, 12); !slices.Equal(got, want) {
			t.Errorf("wrap(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestFlowIsWellFormedAndItsBoxesDoNotOverlap(t *testing.T) {
	tall := &Box{Name: "Refused", Details: []string{"a", "b", "c", "d", "e"}}
	flow := Flow{Title: `"A" & <B>`, Steps: []Step{{Box{Name: "<First>"}, tall}, {Box{Name: "Second"}, tall}, {Box: Box{Name: "End"}}}}
	var drawn struct {
		Label string `xml:"aria-label,attr"`
		Boxes []struct {
			X      int `xml:"x,attr"`
			Y      int `xml:"y,attr"`
			Height int `xml:"height,attr"`
		} `xml:"rect"`
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal([]byte(flow.SVG()), &drawn); err != nil {
		t.Fatal(err)
	}
	if drawn.Label != flow.Title || drawn.Texts[0] != "<First>" || len(drawn.Boxes) != 5 {
		t.Fatalf("drew %+v", drawn)
	}
	for i, upper := range drawn.Boxes {
		for _, lower := range drawn.Boxes[i+1:] {
			if upper.X == lower.X && upper.Y+upper.Height >= lower.Y {
				t.Errorf("%+v overlaps %+v", upper, lower)
			}
		}
	}
}
