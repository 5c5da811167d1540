package compose

import (
	"encoding/base64"
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
)

const (
	useContext         = "use-context"
	targetHeader       = "NHSD-Target-Identifier"
	organisationHeader = "NHSD-End-User-Organisation"
)

type request struct {
	// base is a URL, to which the target is added. Without one, the request can be written only as HTTP.
	verb, base, target string
	headers            [][2]string
	body               string
}

// set replaces a header or adds it. An empty value removes it.
func (r *request) set(name, value string) {
	kept := r.headers[:0]
	for _, h := range r.headers {
		if strings.EqualFold(h[0], name) {
			h[1], value = value, ""
		}
		if h[1] != "" {
			kept = append(kept, h)
		}
	}
	if r.headers = kept; value != "" {
		r.headers = append(r.headers, [2]string{name, value})
	}
}

func encoded(n *fhir.Node) string {
	return base64.StdEncoding.EncodeToString([]byte(r4.Convert(n, fhir.JSON)))
}

func target(system, service string) string {
	identifier := &fhir.Node{}
	set(identifier, "system", system)
	set(identifier, "value", service)
	return encoded(identifier)
}

// header gives the value of one that says whom a request is for, or who sends it. It is empty for any other.
func (b *builder) header(name string) string {
	var role string
	switch name {
	case targetHeader:
		return target("https://fhir.nhs.uk/Id/dos-service-id", b.facts["service"])
	case organisationHeader:
		role = "Sender"
	case "NHSD-Requesting-Software":
		role = "Device"
	case "NHSD-Requesting-Practitioner":
		role = "PractitionerRole"
	default:
		return ""
	}
	resource := b.alone(role, "")
	remove(resource, "meta")
	return encoded(resource)
}

// PowerShell takes curly quotes for straight ones.
var singleQuotes = []string{"'", "‘", "’", "‚", "‛"}

// endsEarly reports whether a shell could take a line of the body for its end.
func (r *request) endsEarly() bool {
	lines := strings.ReplaceAll(r.body, "\r", "\n")
	return strings.Contains(lines, "\nBODY\n") || slices.ContainsFunc(singleQuotes, func(quote string) bool { return strings.Contains(lines, "\n"+quote+"@") })
}

// as writes the request in a form. A command takes its body from the lines below it, since it can be too long for an
// argument. Single quotes keep each shell from reading $process-message as a variable.
func (r *request) as(form string) string {
	url := strings.TrimRight(r.base, "/") + r.target
	var text string
	switch form {
	case "curl":
		quoted := func(s string) string { return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'" }
		text = "curl -i -X " + r.verb + " " + quoted(url)
		for _, h := range r.headers {
			text += " \\\n  -H " + quoted(h[0]+": "+h[1])
		}
		if r.body != "" {
			text += " \\\n  --data-binary @- <<'BODY'\n" + r.body + "\nBODY"
		}
	case "powershell":
		quoted := func(s string) string {
			for _, quote := range singleQuotes {
				s = strings.ReplaceAll(s, quote, quote+quote)
			}
			return "'" + s + "'"
		}
		call := "Invoke-WebRequest -UseBasicParsing -Method " + r.verb + " -Uri " + quoted(url) + " -Headers $headers"
		text = "$headers = @{\n"
		for _, h := range r.headers {
			if strings.EqualFold(h[0], "Content-Type") {
				call += " -ContentType " + quoted(h[1])
			} else {
				text += "  " + quoted(h[0]) + " = " + quoted(h[1]) + "\n"
			}
		}
		if text += "}\n"; r.body != "" {
			text, call = text+"$body = @'\n"+r.body+"\n'@\n", call+" -Body $body"
		}
		text += call
	default:
		_, address, _ := strings.Cut(url, "://")
		if host, path, _ := strings.Cut(address, "/"); r.base != "" {
			text = r.verb + " /" + path + " HTTP/1.1\nHost: " + host + "\n"
		} else {
			text = r.verb + " " + r.target + " HTTP/1.1\n"
		}
		for _, h := range r.headers {
			text += h[0] + ": " + h[1] + "\n"
		}
		if text += "\n" + r.body; r.body == "" {
			return text
		}
	}
	return text + "\n"
}
