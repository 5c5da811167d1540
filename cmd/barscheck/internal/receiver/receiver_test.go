package receiver

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"barscheck/validator/sandbox"
)

func TestLargeChecksHoldUpNoSmallOne(t *testing.T) {
	h, _ := New(t.Context(), sandbox.Receiver{}, io.Discard).(*handler)
	server := httptest.NewServer(h)
	defer server.Close()
	statuses := make(chan int, 2)
	post := func(path string, size int) {
		response, err := http.Post(server.URL+path, "application/fhir+json", strings.NewReader(strings.Repeat(" ", size)))
		if err != nil {
			statuses <- 0
			return
		}
		response.Body.Close()
		statuses <- response.StatusCode
	}
	// These stand for checks that take as long as the test likes.
	for range maxLargeChecks {
		h.largeChecks <- struct{}{}
	}
	go post("/Nowhere", smallBody+1)
	post("/$process-message", smallBody)
	small := <-statuses
	<-h.largeChecks
	if large := <-statuses; small != 400 || large != 501 || h.room.starts.Load()+h.room.rests.Load() != 0 {
		t.Errorf("got %d and then %d, or room was not given back", small, large)
	}
}
