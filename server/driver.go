package server

import (
	"net/http"
	"regexp"
)

// A driver is what the server knows of a client's library, from its User-Agent.
type driver struct {
	// wantsDates is set before 3.8, where a time is a Date, and most drivers cannot read an OffsetDateTime.
	wantsDates bool
}

var olderDriver = regexp.MustCompile(`Gremlin-[\w.]*?\.3\.[0-7]\.\d`)

func driverOf(r *http.Request) driver {
	return driver{wantsDates: olderDriver.MatchString(r.UserAgent())}
}
