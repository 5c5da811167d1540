package fhir_test

import (
	"testing"

	"barscheck/validator/fhir"
)

func TestParseTime(t *testing.T) {
	for text, want := range map[string]string{
		"2024-02-29":                  "2024-02-29T00:00:00Z",
		"2026":                        "2026-01-01T00:00:00Z",
		"2026-06-01T00:30:00.5+01:00": "2026-05-31T23:30:00.5Z",
		"2026-02-29":                  "",
		"2026-03-02T09:00Z":           "",
		"2026-03-02T09:00:00":         "",
		"2026-03-02T24:00:00Z":        "",
		"2026-03-02 09:00:00Z":        "",
		"2026-03-02T09:00:00+0000":    "",
		"":                            "",
	} {
		at, precision := fhir.ParseTime(text)
		if (precision == fhir.Invalid) != (want == "") || want != "" && fhir.FormatTime(at) != want || fhir.TimePrecision(text) != precision {
			t.Errorf("%q: got %v, %v", text, at, precision)
		}
	}
}

func TestNegotiate(t *testing.T) {
	for accept, want := range map[string]fhir.Format{
		"*/*":                           fhir.JSON,
		"Application/FHIR+XML":          fhir.XML,
		"text/html, application/*;q=.1": fhir.JSON,
		"application/json;q=0.5, application/xml":      fhir.XML,
		"application/fhir+json;q=0, */*":               fhir.XML,
		"application/json; version=2, application/xml": fhir.XML,
		`application/fhir+json; version="2"`:           "",
		"application/fhir+json;q=0":                    "",
		"text/html":                                    "",
	} {
		if got := fhir.Negotiate(accept, func(version string) bool { return version != "2" }); got != want {
			t.Errorf("%q: got %q, want %q", accept, got, want)
		}
	}
}

func TestIsNHSNumber(t *testing.T) {
	// No tenth digit can follow 999000000, whose check digit would be 10.
	for number, want := range map[string]bool{"9990548609": true, "9990548608": false, "9990000000": false, "999 054 8609": false, "": false} {
		if fhir.IsNHSNumber(number) != want {
			t.Errorf("%q: want %v", number, want)
		}
	}
}
