package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestNew(t *testing.T) {
	_, booking, _ := runWith(t.Context(), nil, "new", "booking.new")
	for _, c := range []struct {
		args, in string
		status   int
		says     string
	}{
		{"new", "", 0, "a3t1 a6t1-a6t3\n"},
		{"new", "", 0, "GET /Slot"},
		{"new GET /Slot --service 123 --now 2026-03-02T09:00:00Z", "", 0, "HealthcareService=123&start=ge2026-03-03T"},
		{"new --body xml validation.new --use-case a4t2", "", 0, `<code value="a4t2"/>`},
		{"new validation.new --use-case a1t1", "", 2, "must be a4t1, a4t2, a4t3 or a4t4"},
		{"new booking", "", 2, "The choices are booking.new"},
		{"new slot --now soon", "", 2, "RFC 3339"},
		{"new --after -", booking, 0, "booking.cancel"},
		{"new booking.cancel --after -", booking, 0, `"status": "cancelled"`},
		{"new booking.cancel --after -", "GET /metadata", 2, "there is none here"},
		{"new booking.cancel --after missing.http", "", 2, "cannot read missing.http"},
	} {
		status, out, err := runWith(t.Context(), strings.NewReader(c.in), strings.Fields(c.args)...)
		if status != c.status || !strings.Contains(out+err, c.says) {
			t.Errorf("%s ends with %d, and does not say %q:\n%s%s", c.args, status, c.says, out, err)
		}
	}
}

// sendsCases has a real shell send a request and its next step, for each kind of case, to receive.
func sendsCases(t *testing.T, form, file string, shell ...string) {
	url, stop := startReceive(t, "--strict")
	write := func(in string, args ...string) string {
		status, out, err := runWith(t.Context(), strings.NewReader(in), append([]string{"new"}, args...)...)
		if status != 0 {
			t.Fatal(err)
		}
		return out
	}
	var script string
	var want []string
	for _, c := range [][4]string{
		{"booking.new", "a1t1", "json", "booking.cancel"},
		{"booking.new", "a7t1", "xml", "booking.update"},
		{"referral.new", "a1t2", "xml", "referral-response.dna"},
		{"referral.new", "a6t1", "json", "referral.update"},
		{"validation.new", "a4t1", "xml", "validation-response.final"},
	} {
		first := write("", c[0], "--use-case", c[1], "--body", c[2], "--as", form, "--to", url)
		script += first + write(first, c[3], "--after", "-")
		want = append(want, "-> 200 "+c[0], "-> 200 "+c[3])
	}
	for _, operation := range []string{"slot", "definitions", "appointment.create", "templates"} {
		script += write("", operation, "--as", form, "--to", url)
		want = append(want, "-> 200")
	}
	file = filepath.Join(t.TempDir(), file)
	if err := os.WriteFile(file, []byte(script), 0o600); err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), shell[0], append(shell[1:], file)...)
	command.Env = append(os.Environ(), "no_proxy=*", "NO_PROXY=127.0.0.1,localhost")
	out, err := command.CombinedOutput()
	log := stop()
	rest := log
	for _, line := range want {
		var found bool
		if _, rest, found = strings.Cut(rest, line); !found || err != nil {
			t.Fatalf("there is no %q (%v) in:\n%s\n%s", line, err, log, out)
		}
	}
}

func TestCurlSendsWhatNewWrites(t *testing.T) { sendsCases(t, "curl", "send.sh", "sh", "-e") }

func TestPowerShellSendsWhatNewWrites(t *testing.T) {
	pwsh := os.Getenv("BARSCHECK_PWSH")
	if pwsh == "" {
		t.Skip("BARSCHECK_PWSH does not name a PowerShell")
	}
	sendsCases(t, "powershell", "send.ps1", pwsh, "-NoProfile", "-File")
}
