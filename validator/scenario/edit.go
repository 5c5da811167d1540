package scenario

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"

	"barscheck/validator/fhir"
)

const useContextHeader = "use-context"

// editBody keeps use-context true to the message, unless the recipe has set that header itself.
func (d *Draft) editBody(path, value string) (err error) {
	before := useContext(d.Body)
	d.Body, err = edit(d.Body, path, value)
	if after := useContext(d.Body); before != "" && after != "" && d.Header(useContextHeader) == before {
		d.SetHeader(useContextHeader, after)
	}
	return err
}

// useContext labels a message. It is empty when the message lacks one of the parts.
func useContext(body string) string {
	first := func(resourceType, path string) string {
		return gjson.Get(body, `entry.#(resource.resourceType=="`+resourceType+`").resource.`+path).String()
	}
	const codings, useCase = `.#.coding|@flatten|`, `#(system%"*/usecases-categories-bars").code`
	event, reason := first("MessageHeader", "eventCoding.code"), first("MessageHeader", "reason.coding.0.code")
	parts := []string{first("ServiceRequest", "category"+codings+useCase), first("ServiceRequest", "category"+codings+`#(system%"*/message-category-servicerequest").code`), event, reason}
	if strings.HasPrefix(event, "booking-") {
		parts[0], parts[1] = first("Appointment", "serviceCategory"+codings+useCase), first("Appointment", "status")
	}
	if slices.ContainsFunc(parts, func(part string) bool { return !fhir.IsID(part) }) {
		return ""
	}
	return strings.Join(parts, "|")
}

// edit sets the element at a path to some JSON, or removes it when there is none.
func edit(body, path, value string) (string, error) {
	at, err := locate(body, path)
	switch {
	case err != nil:
		return "", err
	case value != "":
		body, err = sjson.SetRaw(body, at, value)
	case !gjson.Get(body, at).Exists():
		return "", errors.New("there is no such element")
	case !strings.Contains(path, "."):
		body, err = sjson.Delete(body, strings.TrimSuffix(at, ".resource"))
	default:
		body, err = sjson.Delete(body, at)
	}
	var indented bytes.Buffer
	err = errors.Join(err, json.Indent(&indented, []byte(body), "", "  "))
	return indented.String(), err
}

// locate turns "Encounter[1].class.code" into sjson's "entry.4.resource.class.code".
func locate(body, path string) (string, error) {
	steps := strings.Split(path, ".")
	at, err := locateResource(body, steps[0])
	for i, step := range steps[1:] {
		name, index, hasIndex := strings.Cut(strings.TrimSuffix(step, "]"), "[")
		at = strings.TrimPrefix(at+"."+name, ".")
		if isLast := i == len(steps)-2; hasIndex {
			at += "." + index
		} else if !isLast && gjson.Get(body, at).IsArray() {
			at += ".0"
		}
	}
	return at, err
}

// locateResource looks at the root, then among its entries or its contained resources.
func locateResource(body, step string) (string, error) {
	resourceType, index, _ := strings.Cut(strings.TrimSuffix(step, "]"), "[")
	if gjson.Get(body, "resourceType").Str == resourceType {
		return "", nil
	}
	skip, _ := strconv.Atoi(index) // No index is the first.
	for _, list := range [][2]string{{"entry", ".resource"}, {"contained", ""}} {
		for i := range int(gjson.Get(body, list[0]+".#").Int()) {
			if at := list[0] + "." + strconv.Itoa(i) + list[1]; gjson.Get(body, at+".resourceType").Str == resourceType {
				if skip--; skip < 0 {
					return at, nil
				}
			}
		}
	}
	return "", errors.New("there is no such resource")
}

func unsignedToken(claims string) string {
	part := base64.RawURLEncoding.EncodeToString
	return "Bearer " + part([]byte(`{"alg":"none","typ":"JWT"}`)) + "." + part([]byte(claims)) + "."
}

// encodeToken makes a JWT of the claims that a sample has written out, as in "Authorization: Bearer {…}".
func (d *Draft) encodeToken() error {
	claims, isWrittenOut := strings.CutPrefix(d.Header("Authorization"), "Bearer {")
	if !isWrittenOut {
		return nil
	}
	if !gjson.Valid("{" + claims) {
		return errors.New("the token's claims are not JSON")
	}
	d.SetHeader("Authorization", unsignedToken("{"+claims))
	return nil
}

func (d *Draft) claim(name, value string) error {
	parts := strings.Split(d.Header("Authorization"), ".")
	if len(parts) != 3 {
		return errors.New("there is no JWT")
	}
	claims, err := base64.RawURLEncoding.DecodeString(parts[1])
	if err != nil {
		return err
	}
	if value == "" {
		claims, err = sjson.DeleteBytes(claims, name)
	} else {
		claims, err = sjson.SetRawBytes(claims, name, []byte(value))
	}
	d.SetHeader("Authorization", unsignedToken(string(claims)))
	return err
}
