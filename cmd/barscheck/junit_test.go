package main

import (
	"encoding/xml"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"
)

type junitNode struct {
	Skipped   string      `xml:"skipped,attr"`
	Time      string      `xml:"time,attr"`
	Timestamp string      `xml:"timestamp,attr"`
	Skip      *struct{}   `xml:"skipped"`
	Suites    []junitNode `xml:"testsuite"`
	Cases     []junitNode `xml:"testcase"`
}

func (n junitNode) seconds(t *testing.T) float64 {
	t.Helper()
	if !regexp.MustCompile(`^\d+\.\d{3}$`).MatchString(n.Time) {
		t.Fatalf("a time is %q", n.Time)
	}
	seconds, _ := strconv.ParseFloat(n.Time, 64)
	return seconds
}

// junitSuite runs a command, and holds the counts and times of its one suite to each other and to the clock.
func junitSuite(t *testing.T, in io.Reader, args ...string) junitNode {
	t.Helper()
	const rounding = 0.0005
	start := time.Now()
	_, out, complaint := runWith(t.Context(), in, append(args, "--format", "junit")...)
	took := time.Since(start).Seconds()
	var root junitNode
	if err := xml.Unmarshal([]byte(out), &root); err != nil || len(root.Suites) != 1 {
		t.Fatalf("%v\n%s%s", err, out, complaint)
	}
	suite := root.Suites[0]
	var skipped int
	var sum float64
	for _, c := range suite.Cases {
		if sum += c.seconds(t) - rounding; c.Skip != nil {
			skipped++
		}
	}
	if whole := suite.seconds(t); sum > whole+rounding || whole > took+rounding || root.Time != suite.Time {
		t.Errorf("the cases took %f, the suite %f, all suites %s and the command %f", sum, whole, root.Time, took)
	}
	if suite.Skipped != strconv.Itoa(skipped) {
		t.Errorf("skipped is %q, for %d cases", suite.Skipped, skipped)
	}
	if stamp, err := time.Parse("2006-01-02T15:04:05", suite.Timestamp); err != nil || stamp.Before(start.Truncate(time.Second)) {
		t.Errorf("the timestamp is %q", suite.Timestamp)
	}
	return suite
}

func TestJUnitTimesEachMessage(t *testing.T) {
	large := `{"resourceType": "Patient", "name": [` + strings.Repeat(`{"family": "Test"},`, 30_000) + `{"family": "Test"}]}`
	suite := junitSuite(t, strings.NewReader("GET /metadata\n###\n"+large), "check")
	if len(suite.Cases) != 2 || suite.Cases[1].seconds(t) == 0 {
		t.Errorf("got %+v", suite)
	}
	if suite := junitSuite(t, strings.NewReader(""), "check"); len(suite.Cases) != 1 {
		t.Errorf("for an unreadable file, got %+v", suite)
	}
}

func TestJUnitTimesEachScenario(t *testing.T) {
	const wait = 30 * time.Millisecond
	receiver := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/metadata" {
			time.Sleep(wait)
		}
		w.WriteHeader(http.StatusNotFound)
	}))
	defer receiver.Close()
	suite := junitSuite(t, nil, "probe", receiver.URL, "--service", "2000077777", "--rate", "10000")
	if suite.Skipped == "0" || suite.Cases[0].seconds(t) < wait.Seconds() {
		t.Errorf("%s were skipped, and /metadata took %s", suite.Skipped, suite.Cases[0].Time)
	}
}
