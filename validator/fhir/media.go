package fhir

import "strings"

// MediaType is the Content-Type of the format.
func (f Format) MediaType() string { return "application/fhir+" + string(f) }

// FormatOf reads a Content-Type, with or without parameters. It gives "" for any other type.
func FormatOf(mediaType string) Format {
	name, _, _ := strings.Cut(mediaType, ";")
	switch strings.ToLower(strings.TrimSpace(name)) {
	case "application/fhir+json", "application/json", "application/json+fhir", "text/json":
		return JSON
	case "application/fhir+xml", "application/xml", "application/xml+fhir", "text/xml":
		return XML
	}
	return ""
}

// FormatParameter reads the value of _format, which may be a bare "json" or "xml".
func FormatParameter(value string) Format {
	if format := Format(strings.ToLower(value)); format == JSON || format == XML {
		return format
	}
	return FormatOf(value)
}

// AnyVersion lets Negotiate ignore versions.
func AnyVersion(string) bool { return true }

// Negotiate picks the format that an Accept header prefers, or "" when it allows neither.
// A media range counts only if supported accepts its version parameter, which may be empty.
func Negotiate(accept string, supported func(version string) bool) Format {
	var best Format
	var bestWeight, anyWeight int
	refused := map[Format]bool{}
	for mediaRange := range strings.SplitSeq(strings.ToLower(accept), ",") {
		name, parameters, _ := strings.Cut(mediaRange, ";")
		weight, version := weightAndVersion(parameters)
		if !supported(version) {
			continue
		}
		switch format, name := FormatOf(name), strings.TrimSpace(name); {
		case name == "*/*" || name == "application/*":
			anyWeight = max(anyWeight, weight)
		case format != "" && weight == 0:
			refused[format] = true
		case format != "" && weight > bestWeight:
			best, bestWeight = format, weight
		}
	}
	switch {
	case best != "" || anyWeight == 0:
		return best
	case !refused[JSON]:
		return JSON
	case !refused[XML]:
		return XML
	}
	return ""
}

// weightAndVersion reads a media range's q, in thousandths, and its version.
func weightAndVersion(parameters string) (weight int, version string) {
	weight = 1000
	for parameter := range strings.SplitSeq(parameters, ";") {
		name, value, _ := strings.Cut(parameter, "=")
		switch value = strings.Trim(value, " \t\""); strings.TrimSpace(name) {
		case "version":
			version = value
		case "q":
			if whole, fraction, _ := strings.Cut(value, "."); whole == "0" || whole == "" {
				weight = max(0, number(fraction+"000", 0, 0, 3))
			}
		}
	}
	return weight, version
}
