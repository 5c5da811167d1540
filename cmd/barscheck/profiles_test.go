package main

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"barscheck/validator"
	"barscheck/validator/sandbox"
)

const (
	ours        = "https://profiles.example/"
	core        = "http://hl7.org/fhir/StructureDefinition/"
	ourPatient  = `{"resourceType": "Patient", "meta": {"profile": ["` + ours + `Patient"]}, "maritalStatus": {"coding": [{"system": "` + ours + `codes", "code": "b"}]}}`
	needsPhoto  = `{"path": "Patient.photo", "min": 1}`
	noPhoto     = "Patient.photo is missing"
	ourReferral = "from referral.new\nset MessageHeader.definition \"" + ours + "message\""
)

func structure(name, resourceType, base, elements string) string {
	return `{"resourceType": "StructureDefinition", "url": "` + ours + name + `", "type": "` + resourceType + `", "derivation": "constraint",
		"baseDefinition": "` + base + `", "differential": {"element": [` + elements + `]}}`
}

func messageDefinition(event, focus string) string {
	return `{"resourceType": "MessageDefinition", "url": "` + ours + `message", "eventCoding": {"code": "` + event + `"}, "focus": [` + focus + `]}`
}

func zipped(content []byte) string {
	var b bytes.Buffer
	w, _ := gzip.NewWriterLevel(&b, gzip.BestSpeed)
	_, _ = w.Write(content)
	_ = w.Close()
	return b.String()
}

func archive(files map[string]string) []byte {
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	for name, text := range files {
		_ = w.WriteHeader(&tar.Header{Name: "package/" + name, Size: int64(len(text))})
		_, _ = w.Write([]byte(text))
	}
	_ = w.Close()
	return b.Bytes()
}

func profileFiles() map[string]string {
	patient := structure("Patient", "Patient", core+"Patient", needsPhoto)
	inPackage := map[string]string{"patient.json": patient, "package.json": `{"name": "ours"}`, ".index.json": "{", "examples/broken.json": "{", "notes.md": "{"}
	crowd := map[string]string{}
	for i := range validator.MaxProfileFiles + 1 {
		crowd[strconv.Itoa(i)+".json"] = "{}"
	}
	const request = "servicerequest-request"
	files := map[string]string{
		"patient.json": patient,
		"patient.xml": `<StructureDefinition xmlns="http://hl7.org/fhir"><url value="` + ours + `Patient"/><type value="Patient"/>
			<snapshot><element><path value="Patient.photo"/><min value="1"/></element></snapshot></StructureDefinition>`,
		"bundle.json": `{"resourceType": "Bundle", "entry": [
			{"resource": ` + structure("Patient", "Patient", core+"Patient", `{"path": "Patient.maritalStatus", "binding": {"strength": "required", "valueSet": "`+ours+`set"}}`) + `},
			{"resource": {"resourceType": "ValueSet", "url": "` + ours + `set", "compose": {"include": [{"system": "` + ours + `codes"}]}}},
			{"resource": {"resourceType": "CodeSystem", "url": "` + ours + `codes", "content": "complete", "concept": [{"code": "a"}]}}]}`,
		"derived.json":     structure("Patient", "Patient", ours+"Base", `{"path": "Patient"}`),
		"base.json":        structure("Base", "Patient", core+"Patient", needsPhoto),
		"circle.json":      structure("Base", "Patient", ours+"Patient", needsPhoto),
		"lenient.json":     structure("Lenient", "Patient", core+"Patient", `{"path": "Patient.name", "min": 1}`),
		"appointment.json": structure("Appointment", "Appointment", core+"Appointment", `{"path": "Appointment.priority", "min": 1}`),
		"counts.json":      messageDefinition(request, `{"code": "Patient", "min": 1, "max": "1"}, {"code": "Patient", "min": 1, "max": "*"}`),
		"focus.json":       messageDefinition(request, `{"code": "Patient", "min": 1, "profile": "`+ours+`Patient"}`),
		"either.json":      messageDefinition(request, `{"code": "Patient", "min": 0, "profile": "`+ours+`Patient"}, {"code": "Patient", "min": 0, "profile": "`+ours+`Lenient"}`),
		"booking.json":     messageDefinition("booking-request", `{"code": "Patient", "min": 1}`),
		"backwards.json":   messageDefinition(request, `{"code": "Patient", "min": 2, "max": "1"}`),
		"broken.json":      "{\n\"resourceType\": \"ValueSet\",,}",
		"no-url.json":      `{"resourceType": "ValueSet"}`,
		"instance.json":    ourPatient,
		"picture.png":      "\x89PNG\r\n\x1a\n\x00\x00",
		"ours.tgz":         zipped(archive(inPackage)),
		"bad-inside.tgz":   zipped(archive(map[string]string{"a.json": "{"})),
		"cut.tgz":          zipped(archive(inPackage))[:100],
		"cut.tar":          string(archive(inPackage)[:700]),
		"crowd.tgz":        zipped(archive(crowd)),
		"bomb.tgz":         strings.Repeat(zipped(make([]byte, 1<<20)), 2000),
	}
	for name, text := range inPackage {
		files["unpacked/package/"+name] = text
	}
	return files
}

func TestProfileFlag(t *testing.T) {
	referral, claiming := expandRecipe(t, ourReferral), `"meta": {"profile": ["`+ours+`Appointment"]}`
	appointment := `{"resourceType": "Appointment", ` + claiming + `, "status": "cancelled", "participant": [{"status": "accepted", "type": [{"text": "patient"}]}]}`
	t.Chdir(t.TempDir())
	for name, text := range profileFiles() {
		if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		paths, in string
		status    int
		says      string
	}{
		{"", ourPatient, 0, "valid, as far as it was checked"},
		{"patient.json", ourPatient, 1, noPhoto},
		{"patient.xml", ourPatient, 1, noPhoto},
		{"ours.tgz", ourPatient, 1, noPhoto},
		{"unpacked", ourPatient, 1, noPhoto},
		{"derived.json base.json", ourPatient, 1, noPhoto},
		{"bundle.json", ourPatient, 1, "Patient.maritalStatus"},
		{"bundle.json", strings.Replace(ourPatient, `"b"`, `"a"`, 1), 0, "This Patient is valid\n"},
		{"patient.json", `{"resourceType": "Bundle", "type": "collection", "entry": [{"resource": ` + ourPatient + `}]}`, 1, noPhoto},
		{"appointment.json", "PUT /Appointment/0a6d2f91-47c3-4b58-9e10-f3b8c5a7d264\n\n" + appointment, 1, "Appointment.priority is missing"},
		{"appointment.json", "PATCH /Appointment/0a6d2f91-47c3-4b58-9e10-f3b8c5a7d264\n\n" + appointment, 0, "200 OK"},
		{"appointment.json", "HTTP/1.1 200 OK\nContent-Type: application/fhir+json\n\n" + appointment, 1, "Appointment.priority is missing"},

		{"counts.json", referral, 1, "Its definition, message, needs at least 2"},
		{"focus.json patient.json", referral, 1, noPhoto},
		{"focus.json", referral, 0, `profile "Patient" is not checked`},
		{"either.json patient.json lenient.json", referral, 0, "200 OK"},
		{"booking.json", referral, 1, `is for the event "booking-request"`},
		{"counts.json", expandRecipe(t, "from referral.new"), 0, "200 OK"},

		{"absent.json", "", 2, "cannot read absent.json"},
		{"patient.json broken.json", "", 2, "broken.json: line 2: "},
		{"no-url.json", "", 2, "no-url.json: the ValueSet has no url"},
		{"backwards.json", "", 2, "backwards.json: the focus Patient"},
		{"derived.json", "", 2, "derived.json: it rests on " + ours + "Base"},
		{"derived.json circle.json", "", 2, "circle.json: the definitions go round in a circle"},
		{"patient.json instance.json", "", 2, "instance.json: it holds no StructureDefinition"},
		{"picture.png", "", 2, "picture.png: it is not JSON"},
		{"bad-inside.tgz", "", 2, "bad-inside.tgz/package/a.json: line 1"},
		{"cut.tgz", "", 2, "cut.tgz: it starts as gzip data, but is damaged or cut short"},
		{"cut.tar", "", 2, "cut.tar: the package is damaged or cut short"},
		{"crowd.tgz", "", 2, "limit of 10000 files"},
		{"bomb.tgz patient.json", "", 2, "bomb.tgz: the profiles are past barscheck's limit of 128 MB"},
	} {
		args := []string{"check", "--strict"}
		for path := range strings.FieldsSeq(c.paths) {
			args = append(args, "--profile", path)
		}
		status, out, err := runWith(t.Context(), strings.NewReader(c.in), args...)
		if said := out + err; status != c.status || !strings.Contains(said, c.says) && !strings.Contains(strings.Join(strings.Fields(said), " "), c.says) {
			t.Errorf("%s: exit %d, want %d and %q\n%s", c.paths, status, c.status, c.says, said)
		}
	}
}

func TestTheReceiverUsesProfiles(t *testing.T) {
	profiles, err := validator.LoadProfiles(validator.ProfileFile{
		Name: "counts.json", Content: messageDefinition("servicerequest-request", `{"code": "Patient", "min": 2}`),
	})
	if err != nil {
		t.Fatal(err)
	}
	head, body, _ := strings.Cut(expandRecipe(t, ourReferral), "\n\n")
	request := sandbox.Request{Method: "POST", Target: "/$process-message", Body: body}
	for line := range strings.SplitSeq(head, "\n") {
		if name, value, isHeader := strings.Cut(line, ": "); isHeader {
			request.Headers = append(request.Headers, [2]string{name, value})
		}
	}
	for given, want := range map[*validator.Profiles]int{nil: 200, profiles: 400} {
		receiver := sandbox.Receiver{Options: validator.Options{Strict: true, Profiles: given}}
		if got := receiver.Answer(request); got.Status != want {
			t.Errorf("got %d, want %d: %s", got.Status, want, got.Body)
		}
	}
}
