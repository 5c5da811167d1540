package fhirpath

import (
	"cmp"
	"strconv"
	"strings"
	"time"
)

// moment is a date, a dateTime or a time, as far as it was written.
type moment struct {
	// parts run from the year to the second, and parts[from:to] were written.
	parts    [6]int
	from, to int
	fraction string // of a second, with its point
	zone     string
}

const (
	hour   = 3
	second = 5
)

// partPrefixes has the character that comes before each part.
const partPrefixes = " --T::"

func momentKind(s string) kind {
	switch strings.IndexByte(s, 'T') {
	case -1:
		return date
	case 0:
		return clock
	}
	return dateTime
}

// readMoment reads as much of s as is a moment. A time starts with T.
func readMoment(s string) (m moment, rest string) {
	m.parts = [6]int{2000, 1, 1}
	if strings.HasPrefix(s, "T") {
		m.from, m.to = hour, hour
	}
	for ; m.to < len(m.parts); m.to++ {
		start, end := 1, 3
		if m.to == 0 {
			start, end = 0, 4
		}
		if len(s) < end || start > 0 && s[0] != partPrefixes[m.to] || strings.Trim(s[start:end], "0123456789") != "" {
			break
		}
		m.parts[m.to], _ = strconv.Atoi(s[start:end])
		s = s[end:]
	}
	if m.to <= hour {
		return m, strings.TrimPrefix(s, "T")
	}
	if m.to > second && strings.HasPrefix(s, ".") {
		length := numberLength("0"+s[:min(len(s), 40)]) - 1
		m.fraction, s = s[:length], s[length:]
	}
	if strings.HasPrefix(s, "Z") {
		m.zone = "Z"
	} else if len(s) >= len("+00:00") && (s[0] == '+' || s[0] == '-') && s[3] == ':' {
		m.zone = s[:len("+00:00")]
	}
	return m, s[len(m.zone):]
}

func (m moment) valid() bool {
	m.parts[second] -= m.parts[second] / 60 // a leap second
	return m.to > m.from && (m.from == 0 || m.zone == "") && m.at(m.time()).parts == m.parts
}

func (e *Env) moment(item Item) moment {
	m, rest := readMoment(item.text)
	if rest != "" || !m.valid() {
		e.fail("a date or a time cannot be read")
	}
	return m
}

// time ignores the zone and the fraction.
func (m moment) time() time.Time {
	p := m.parts
	return time.Date(p[0], time.Month(p[1]), p[2], p[3], p[4], p[5], 0, time.UTC)
}

func (m moment) at(t time.Time) moment {
	year, month, day := t.Date()
	m.parts = [6]int{year, int(month), day, t.Hour(), t.Minute(), t.Second()}
	return m
}

func (m moment) inUTC() moment {
	if len(m.zone) > 1 {
		hours, _ := strconv.Atoi(m.zone[:3])
		minutes, _ := strconv.Atoi(m.zone[:1] + m.zone[4:])
		m.zone = "Z"
		m = m.at(m.time().Add(-time.Duration(hours*60+minutes) * time.Minute))
	}
	m.fraction = strings.TrimRight(m.fraction, ".0")
	return m
}

func (m moment) String() (s string) {
	for i := m.from; i < m.to; i++ {
		if digits := strconv.Itoa(10000 + m.parts[i]); i == 0 {
			s = digits[1:]
		} else {
			s += partPrefixes[i:i+1] + digits[3:]
		}
	}
	return s + m.fraction + m.zone
}

// compare takes a date as it is written, since it has no zone.
func (m moment) compare(other moment) (order int, known bool) {
	if m.to > hour && other.to > hour {
		if (m.zone == "") != (other.zone == "") {
			apart := m.time().Sub(other.time())
			return cmp.Compare(apart, 0), apart.Abs() > 26*time.Hour // the span of the world's zones
		}
		m, other = m.inUTC(), other.inUTC()
	}
	for i := range min(m.to, other.to) {
		if m.parts[i] != other.parts[i] {
			return cmp.Compare(m.parts[i], other.parts[i]), true
		}
	}
	return cmp.Compare(m.fraction, other.fraction), m.to == other.to
}

// shift adds a length of time to a moment, or takes it away.
func (e *Env) shift(item, by Item, op string) []Item {
	m := e.moment(item)
	amount, u := e.quantity(by)
	if op == "-" {
		amount = -amount
	}
	if u.factor > 1 {
		amount = float64(int64(amount))
	}
	switch amount *= u.factor; {
	case amount > 1e11 || amount < -1e11:
		return nil
	case u.powers == [4]int{3: 1}:
		if m.to == 1 {
			amount = float64(int(amount) / 12 * 12)
		}
		day := m.parts[2]
		m.parts[1], m.parts[2] = m.parts[1]+int(amount)+1, 0 // the last day of the month
		m = m.at(m.time())
		m.parts[2] = min(day, m.parts[2])
	case u.powers == [4]int{2: 1} && u.code != "a" && u.code != "mo":
		// What is finer than the moment is dropped.
		step := [...]int64{1: 365 * 86400e3, 30 * 86400e3, 86400e3, 3600e3, 60e3, 1}[max(m.to, 1)]
		millis := int64(tidy(amount*1e3))/step*step + int64(tidy(e.number("0"+m.fraction, true)*1e3))
		t := time.UnixMilli(m.time().UnixMilli() + millis).UTC()
		if m = m.at(t); m.fraction != "" || t.Nanosecond() != 0 {
			m.fraction = "." + strconv.Itoa(1000 + t.Nanosecond()/1e6)[1:]
		}
	default:
		return e.fail("it adds something other than a calendar's length of time to a date")
	}
	if m.parts[0] < 1 || m.parts[0] > 9999 {
		return nil
	}
	return []Item{{kind: item.kind, text: m.String()}}
}
