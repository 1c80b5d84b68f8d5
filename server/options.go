package server

import (
	"log/slog"
	"time"

	"github.com/wendgraph/wend/agdb"
	"github.com/wendgraph/wend/internal/base/limit"
)

// Options configure a [Handler]. The zero value serves reads and writes to clients on the same machine.
type Options struct {
	// Authenticate, if it is not nil, must accept a client's name and password before the client can query.
	Authenticate func(user, password string) bool
	// AllowAnonymous serves without Authenticate on any address. Otherwise only a loopback address is served so.
	AllowAnonymous bool
	// Origins lists the web pages of other servers that may send requests, such as "https://app.example.com".
	Origins []string
	// Hosts lists the names, besides localhost, by which a loopback address may be reached, as through a proxy.
	Hosts []string

	// ReadOnly refuses every query that writes.
	ReadOnly bool
	// AllowIO lets the io step read and write the server's files, if the database was opened with wend.AllowIO.
	AllowIO bool
	Limits  Limits
	// AgdbRelease is the release whose answers agdb's clients get. Here the default is 0.13.
	AgdbRelease agdb.Release

	// Logger gets slow queries, refusals and failed logins as warnings, and every request at the level of
	// debugging. If it is nil, nothing is logged.
	Logger *slog.Logger
	// SlowQuery is the time from which a query is slow. The default is a second.
	SlowQuery time.Duration
}

// Limits bound what clients can ask of a [Handler]. A field that is not positive has its default.
// The database's own wend.Limits bound each statement's nesting and memory.
type Limits struct {
	RequestSize  int   // bytes of one request; 10 MiB
	ResponseSize int   // bytes of one response, which over HTTP has all the rows; 256 MiB
	Memory       int64 // estimated bytes that all requests hold together; 2 GiB

	Requests    int // that are running at once; 2,048
	Connections int // WebSockets that are open at once, and likewise sessions; 10,000

	// Timeout bounds a request, with the time that its client takes to read the rows. A request can ask for
	// less. It also bounds the wait for a client to send the rest of a message, or to read one. 30 seconds.
	Timeout time.Duration
	// TransactionIdle is how long a transaction that has written may wait for its next request; 5 seconds.
	TransactionIdle time.Duration
	// TransactionTime is how long a transaction may last from its first write; 1 minute.
	TransactionTime time.Duration
}

// OrDefault returns the limits with the defaults filled in.
func (l Limits) OrDefault() Limits {
	return Limits{
		RequestSize:     limit.PositiveOr(l.RequestSize, 10<<20),
		ResponseSize:    limit.PositiveOr(l.ResponseSize, 256<<20),
		Memory:          limit.PositiveOr(l.Memory, 2<<30),
		Requests:        limit.PositiveOr(l.Requests, 2048),
		Connections:     limit.PositiveOr(l.Connections, 10_000),
		Timeout:         limit.PositiveOr(l.Timeout, 30*time.Second),
		TransactionIdle: limit.PositiveOr(l.TransactionIdle, 5*time.Second),
		TransactionTime: limit.PositiveOr(l.TransactionTime, time.Minute),
	}
}
