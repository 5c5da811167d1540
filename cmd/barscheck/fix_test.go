package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

const (
	misspeltPatient = "\uFEFF{\"resourceType\": \"Patient\",\r\n\"gendr\": \"male\"}\r\n"
	mendedPatient   = "\uFEFF{\"resourceType\": \"Patient\",\r\n\"gender\": \"male\"}\r\n"
)

func TestFixAndConvertPrintTheTextAlone(t *testing.T) {
	const guess = `{"resourceType": "Patient", "gender": "mael"}`
	for _, c := range []struct {
		args, in string
		status   int
		out, err string
	}{
		{"fix", misspeltPatient, 0, mendedPatient, `fixed <stdin>:2 [payload-unknown-element] Rename it to "gender".`},
		{"fix --strict", guess, 1, guess, "0 fixed. Left for you: 1 error and 0 warnings."},
		{"fix --write", misspeltPatient, 2, "", "standard input cannot be written back"},
		{"fix", "", 2, "", "no request"},
		{"convert --to xml", mendedPatient, 0, "<Patient xmlns=\"http://hl7.org/fhir\">\r\n  <gender value=\"male\"/>\r\n</Patient>\r\n", ""},
		{"convert --to json", "<Patient xmlns=\"http://hl7.org/fhir\"><!-- a --></Patient>", 0, "{\n  \"resourceType\": \"Patient\"\n}", "Dropped 1 XML comment"},
		{"convert --to xml", misspeltPatient, 2, "", `line 2: this cannot be converted without loss: Patient has no element "gendr"`},
		{"convert --to xml", "GET /metadata", 2, "", "no FHIR resource"},
		{"convert --to yaml", mendedPatient, 2, "", "not one of json, xml"},
		{"convert", mendedPatient, 2, "", "needs --to"},
	} {
		status, out, err := runWith(t.Context(), strings.NewReader(c.in), strings.Fields(c.args)...)
		if status != c.status || out != c.out || !strings.Contains(err, c.err) {
			t.Errorf("%s: status %d, output %q, errors %q", c.args, status, out, err)
		}
	}
}

func TestFixWrite(t *testing.T) {
	folder, past := t.TempDir(), time.Now().Add(-time.Hour).Truncate(time.Second)
	path := func(name string) string { return filepath.Join(folder, name) }
	files := []struct {
		name, before, after string
		mode                os.FileMode
	}{
		{"target", misspeltPatient, mendedPatient, 0o640},
		{"good", mendedPatient, mendedPatient, 0o600},
		{"locked", misspeltPatient, misspeltPatient, 0o400},
	}
	for _, f := range files {
		for _, err := range []error{os.WriteFile(path(f.name), []byte(f.before), f.mode), os.Chmod(path(f.name), f.mode), os.Chtimes(path(f.name), past, past)} {
			if err != nil {
				t.Fatal(err)
			}
		}
	}
	if err := os.Symlink("target", path("link")); err != nil {
		t.Fatal(err)
	}
	status, out, errs := runWith(t.Context(), nil, "fix", "--write", path("locked"), path("link"), path("good"))
	if status != exitUnusable || !strings.Contains(out, "link: 1 fixed") || !strings.Contains(errs, "locked, so it is unchanged: it is read-only") {
		t.Errorf("status %d, output %q, errors %q", status, out, errs)
	}
	for _, f := range files {
		text, _ := os.ReadFile(path(f.name))
		info, err := os.Stat(path(f.name))
		if err != nil || string(text) != f.after || info.Mode() != f.mode || info.ModTime().Equal(past) != (f.before == f.after) {
			t.Errorf("%s is %q, %v, %v", f.name, text, info, err)
		}
	}
	entries, _ := os.ReadDir(folder)
	if _, err := os.Readlink(path("link")); err != nil || len(entries) != len(files)+1 {
		t.Errorf("the folder has %v: %v", entries, err)
	}
}
