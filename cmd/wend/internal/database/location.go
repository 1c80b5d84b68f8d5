package database

import (
	"regexp"
	"strings"
)

var urlStart = regexp.MustCompile(`^([A-Za-z][A-Za-z0-9+.-]+)://`)

// Scheme returns the scheme of a location that is a URL, in lower case, and "" for a path.
func Scheme(location string) string {
	if match := urlStart.FindStringSubmatch(location); match != nil {
		return strings.ToLower(match[1])
	}
	return ""
}

// Redact returns a location as it may be shown: a URL without its credentials and parameters.
func Redact(location string) string {
	start := urlStart.FindString(location)
	if start == "" {
		return location
	}
	rest := location[max(len(start), strings.LastIndex(location, "@")+1):]
	rest, _, _ = strings.Cut(rest, "?")
	return start + rest
}
