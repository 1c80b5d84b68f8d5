package csv

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/load"
)

// A date such as 01/02/03 is read under each order of day, month and year, and keeps every reading that is a real
// day. 13/02/2020 has one, and 2020-02-01 the same under all. The column's evidence chooses among the rest.

var dateOrders = [...]format.DateOrder{format.DayFirst, format.MonthFirst, format.YearFirst}

// An orderSet has a bit for each of dateOrders.
type orderSet uint8

const anyOrder orderSet = 1<<len(dateOrders) - 1

// A date is what a text means under each order in which it is valid.
type date struct {
	valid orderSet
	times [len(dateOrders)]time.Time
}

// under returns what the date means under the orders, and the number of different meanings: 0, 1, or 2 for more.
func (d date) under(orders orderSet) (t time.Time, meanings int) {
	for i, candidate := range d.times {
		if d.valid&orders&(1<<i) == 0 {
			continue
		}
		if meanings > 0 && !t.Equal(candidate) {
			return t, 2
		}
		t, meanings = candidate, 1
	}
	return t, meanings
}

var datePattern = regexp.MustCompile(`(?i)^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?` +
	// Groups 1 to 5: three parts, and the marks between them.
	`(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?([-/. ]) ?(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?,?([-/. ]) ?(\d{1,4})` +
	// Groups 6 to 10: hour, minute, second, fraction, and AM or PM.
	`(?:(?:T|,? +)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?[ \x{202f}]?([ap]m)?)?` +
	// Groups 11 to 15: a word for UTC; the sign, hours and minutes of an offset; the name of a zone.
	` ?(Z|UTC|GMT)?(?:([-+])(\d\d):?(\d\d)?)?(?:\[([\w/+-]+)\])?$`)

// readDate reads a date, perhaps with a time of day. One that names no zone is in the given one, or in UTC if that is nil.
func readDate(text string, zone *time.Location) (d date) {
	zone = cmp.Or(zone, time.UTC)
	layout := time.RFC3339
	if len(text) == len(time.DateOnly) {
		layout = time.DateOnly
	}
	if t, err := time.ParseInLocation(layout, text, zone); err == nil {
		return date{anyOrder, [...]time.Time{t, t, t}}
	}
	m := datePattern.FindStringSubmatch(text)
	if m == nil {
		return d
	}
	timeOfDay, clockOK := readClock(m[6:11])
	zone, zoneOK := readZone(m[11:], zone)
	if !clockOK || !zoneOK {
		return d
	}
	for i, parts := range arrangements(m[1], m[3], m[5], m[2], m[4]) {
		if day, valid := makeDay(parts); valid {
			d.valid |= 1 << i
			d.times[i] = timeOfDay.on(day, zone)
		}
	}
	return d
}

// arrangements returns the year, month and day that three parts are under each order.
func arrangements(a, b, c, firstMark, secondMark string) (all [len(dateOrders)][3]string) {
	dmy, mdy, ymd := [3]string{c, b, a}, [3]string{c, a, b}, [3]string{a, b, c}
	switch {
	case monthNamed(a) > 0:
		return [...][3]string{mdy, mdy, mdy}
	case monthNamed(b) > 0 && len(a) < 4:
		return [...][3]string{dmy, dmy, dmy}
	case firstMark != secondMark || firstMark == " " && monthNamed(b) == 0:
		return all
	case len(a) == 4:
		return [...][3]string{ymd, ymd, ymd}
	case firstMark == "." && len(c) == 4: // no country writes the month first with dots
		return [...][3]string{dmy, dmy, dmy}
	case firstMark == "." && len(a)+len(b) < 4: // a version, such as 1.2.10
		return all
	}
	return [...][3]string{dmy, mdy, ymd}
}

func monthNamed(name string) int {
	for month := time.January; month <= time.December && len(name) >= 3; month++ {
		if full := month.String(); len(name) <= len(full) && strings.EqualFold(name, full[:len(name)]) {
			return int(month)
		}
	}
	return 0
}

// makeDay returns the day of a year, month and day, and whether there is such a day.
func makeDay(parts [3]string) (time.Time, bool) {
	year, err := strconv.Atoi(parts[0])
	month, day := max(atoi(parts[1]), monthNamed(parts[1])), atoi(parts[2])
	if len(parts[0]) == 2 { // as in POSIX, 69 is 1969 and 68 is 2068
		year = 1969 + (year+31)%100
	}
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return t, err == nil && len(parts[0])%2 == 0 && len(parts[2]) <= 2 && int(t.Month()) == month && t.Day() == day
}

// A clock is a time of day.
type clock struct{ hour, minute, second, nanosecond int }

func (c clock) on(day time.Time, zone *time.Location) time.Time {
	return time.Date(day.Year(), day.Month(), day.Day(), c.hour, c.minute, c.second, c.nanosecond, zone)
}

// readClock takes hour, minute, second, fraction, and AM or PM.
func readClock(m []string) (clock, bool) {
	c := clock{atoi(m[0]), atoi(m[1]), atoi(m[2]), atoi((m[3] + "000000000")[:9])}
	if half := m[4]; half != "" {
		if c.hour < 1 || c.hour > 12 {
			return c, false
		}
		c.hour %= 12
		if strings.EqualFold(half, "pm") {
			c.hour += 12
		}
	}
	return c, c.hour < 24 && c.minute < 60 && c.second < 60
}

// readZone takes a word for UTC, the sign, hours and minutes of an offset, and a zone's name. An offset comes
// before a name, since it is exact also in the hour that clocks repeat.
func readZone(m []string, fallback *time.Location) (*time.Location, bool) {
	utc, sign, hours, minutes, name := m[0], m[1], atoi(m[2]), atoi(m[3]), m[4]
	switch {
	case utc != "" || sign != "":
		offset := hours*3600 + minutes*60
		if sign == "-" {
			offset = -offset
		}
		return time.FixedZone("", offset), hours < 24 && minutes < 60
	case name != "":
		zone, err := load.Zone(name)
		return zone, err == nil
	}
	return fallback, true
}

// atoi gives 0 for a part that is absent.
func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
