package remote

import (
	"strings"
	"testing"
)

// Base only reads the address, so nothing here is ever called.
func TestBaseRefusesProductionAndOddAddresses(t *testing.T) {
	for address, want := range map[string]string{
		"https://api.service.nhs.uk/booking-and-referral/FHIR/R4": "production",
		"http://API.Service.NHS.uk.:443/":                         "production",
		"https://unknown.api.service.nhs.uk":                      "production",
		"https://ａpi.service.nhs.uk":                              "ASCII",
		"https://me:made-up@receiver.invalid":                     "no password",
		"receiver.invalid":                                        "http://",
		"https://int.api.service.nhs.uk/booking-and-referral":     "",
	} {
		if _, err := Base(address); (err == nil) != (want == "") || err != nil && (!strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "made-up")) {
			t.Errorf("%s: got %v", address, err)
		}
	}
}
