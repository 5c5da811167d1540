package fhir

import (
	"strings"
	"time"
)

// Precision says how much of a date and time was written.
type Precision uint8

// The precisions of FHIR's date, dateTime and instant.
const (
	Invalid Precision = iota
	Year
	Month
	Day
	Instant // to the second or finer, with a zone
)

// number reads the digits s[from:to], which must follow the separator. It gives -1 for anything else.
func number(s string, separator byte, from, to int) int {
	if len(s) < to || from > 0 && s[from-1] != separator {
		return -1
	}
	n := 0
	for i := from; i < to; i++ {
		if !isDigit(s[i]) {
			return -1
		}
		n = n*10 + int(s[i]-'0')
	}
	return n
}

// ParseTime reads a FHIR dateTime that names a real day. A date alone starts at midnight UTC.
func ParseTime(s string) (time.Time, Precision) {
	year, month, day, precision := number(s, 0, 0, 4), 1, 1, Year
	if len(s) > len("2026") {
		month, precision = number(s, '-', 5, 7), Month
	}
	if len(s) > len("2026-03") {
		day, precision = number(s, '-', 8, 10), Day
	}
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if year < 1 || month < 1 || month > 12 || day < 1 || day > 28 && date.Day() != day {
		return time.Time{}, Invalid
	}
	if len(s) <= len("2026-03-02") {
		return date, precision
	}
	clock, zone, clockOK := parseClock(s[11:])
	offset, zoneOK := parseZone(zone)
	if s[10] != 'T' || !clockOK || !zoneOK {
		return time.Time{}, Invalid
	}
	return date.Add(clock - offset), Instant
}

// TimePrecision is the precision that ParseTime gives, without the cost of working out the time.
func TimePrecision(s string) Precision {
	if len(s) < len("2026-03-02T09:00:00Z") || s[10] != 'T' {
		_, precision := ParseTime(s)
		return precision
	}
	year, month, day := number(s, 0, 0, 4), number(s, '-', 5, 7), number(s, '-', 8, 10)
	_, zone, clockOK := parseClock(s[11:])
	_, zoneOK := parseZone(zone)
	if year < 1 || month < 1 || month > 12 || day < 1 || !clockOK || !zoneOK || day > 28 && TimePrecision(s[:10]) == Invalid {
		return Invalid
	}
	return Instant
}

// IsTime reports whether s is a FHIR time: hh:mm:ss, with no zone.
func IsTime(s string) bool {
	_, rest, ok := parseClock(s)
	return ok && rest == ""
}

func parseClock(s string) (clock time.Duration, rest string, ok bool) {
	hour, minute, second := number(s, 0, 0, 2), number(s, ':', 3, 5), number(s, ':', 6, 8)
	if hour < 0 || hour > 23 || minute < 0 || minute > 59 || second < 0 || second > 60 {
		return 0, "", false
	}
	clock, rest = time.Duration((hour*60+minute)*60+second)*time.Second, s[8:]
	if !strings.HasPrefix(rest, ".") {
		return clock, rest, true
	}
	digits := countDigits(rest[1:])
	for i, unit := 1, time.Second/10; i <= digits && unit > 0; i, unit = i+1, unit/10 {
		clock += time.Duration(rest[i]-'0') * unit
	}
	return clock, rest[1+digits:], digits > 0
}

func parseZone(s string) (offset time.Duration, ok bool) {
	if len(s) != len("+00:00") || s[0] != '+' && s[0] != '-' {
		return 0, s == "Z"
	}
	hours, minutes := number(s, s[0], 1, 3), number(s, ':', 4, 6)
	offset = time.Duration(hours*60+minutes) * time.Minute
	ok = hours >= 0 && minutes >= 0 && minutes < 60 && offset <= 14*time.Hour
	if s[0] == '-' {
		offset = -offset
	}
	return offset, ok
}

// FormatTime writes an instant in UTC, with as much of a fraction as it has.
func FormatTime(t time.Time) string { return t.UTC().Format(time.RFC3339Nano) }
