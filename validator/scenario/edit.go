package scenario

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"
)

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
