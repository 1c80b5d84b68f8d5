package csv

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/wendgraph/wend/persist/format"
)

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
	`(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?([-/. ]) ?(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?,?([-/. ]) ?(\d{1,4})` +
	`(?:(?:T|,? +)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?[ \x{202f}]?([ap]m)?)?` +
	` ?(?:Z|UTC|GMT)?(?:([-+])(\d\d):?(\d\d)?)?(?:\[[\w/+-]+\])?$`)

// readDate reads a date, perhaps with a time of day. Without a zone it is in UTC.
func readDate(text string) (d date) {
	layout := time.RFC3339
	if len(text) == len(time.DateOnly) {
		layout = time.DateOnly
	}
	if t, err := time.Parse(layout, text); err == nil {
		return date{anyOrder, [...]time.Time{t, t, t}}
	}
	m := datePattern.FindStringSubmatch(text)
	if m == nil {
		return d
	}
	clock, zone, ok := readClock(m[6:])
	for i, parts := range arrangements(m[1], m[3], m[5], m[2], m[4]) {
		if day, valid := makeDay(parts, zone); ok && valid {
			d.valid |= 1 << i
			d.times[i] = day.Add(clock)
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

func makeDay(parts [3]string, zone *time.Location) (time.Time, bool) {
	year, err := strconv.Atoi(parts[0])
	month, day := max(atoi(parts[1]), monthNamed(parts[1])), atoi(parts[2])
	if len(parts[0]) == 2 { // as in POSIX, 69 is 1969 and 68 is 2068
		year = 1969 + (year+31)%100
	}
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, zone)
	return t, err == nil && len(parts[0])%2 == 0 && len(parts[2]) <= 2 && int(t.Month()) == month && t.Day() == day
}

// readClock takes hour, minute, second, fraction, half of the day, and the zone's sign, hours and minutes.
func readClock(m []string) (clock time.Duration, zone *time.Location, ok bool) {
	hour, minute, second := atoi(m[0]), atoi(m[1]), atoi(m[2])
	ok = hour < 24 && minute < 60 && second < 60 && atoi(m[6]) < 24 && atoi(m[7]) < 60
	if m[4] != "" {
		if ok, hour = ok && hour >= 1 && hour <= 12, hour%12; strings.EqualFold(m[4], "pm") {
			hour += 12
		}
	}
	offset := atoi(m[6])*3600 + atoi(m[7])*60
	if m[5] == "-" {
		offset = -offset
	}
	nanoseconds := atoi((m[3] + "000000000")[:9])
	return time.Duration(hour*3600+minute*60+second)*time.Second + time.Duration(nanoseconds), time.FixedZone("", offset), ok
}

// atoi gives 0 for a part that is absent.
func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
