package server

import (
	"encoding/base64"
	"net/http"
	"net/netip"
	"strings"
	"sync"
	"time"

	"github.com/wendgraph/wend/internal/wire"
)

// An address may fail to log in so many times in a row, and after that once in each period.
const (
	loginBurst  = 10
	loginPeriod = 3 * time.Second
)

var (
	errNoLogin    = refusalf("", wire.StatusUnauthorized, http.StatusUnauthorized, "the server needs a user name and a password")
	errWrongLogin = refusalf("login", wire.StatusUnauthorized, http.StatusUnauthorized, "the user name or the password is wrong")
	errLoginRate  = refusalf("login_rate", wire.StatusUnauthorized, http.StatusTooManyRequests,
		"too many logins from this address have failed: wait %s", loginPeriod)
)

// loggedIn lets a request through if it has the right Basic credentials, or the server asks for none.
func (h *Handler) loggedIn(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if err := h.basicLogin(r); err != nil {
			h.refuse(w, r, err)
			return
		}
		next.ServeHTTP(w, r)
	})
}

func (h *Handler) basicLogin(r *http.Request) error {
	if h.options.Authenticate == nil {
		return nil
	}
	user, password, given := r.BasicAuth()
	if !given {
		return errNoLogin
	}
	return h.login(r.RemoteAddr, user, password)
}

// saslLogin checks an answer of SASL PLAIN: an identity to act as, a user and a password, with NUL between them.
func (h *Handler) saslLogin(client, answer string) error {
	plain, err := base64.StdEncoding.DecodeString(answer)
	parts := strings.Split(string(plain), "\x00")
	if err != nil || len(parts) != 3 {
		return refusalf("login", wire.StatusUnauthorized, http.StatusUnauthorized, "the server takes only SASL PLAIN, in base64")
	}
	return h.login(client, parts[1], parts[2])
}

// login is the one place where a password is checked. client is an address and a port.
func (h *Handler) login(client, user, password string) error {
	record := h.logins.acquire(client)
	defer h.logins.release(record)
	now := time.Now()
	if record.forgiven.Sub(now) > (loginBurst-1)*loginPeriod {
		return errLoginRate // even for the right password, or guessing could go on
	}
	if h.options.Authenticate(user, password) {
		return nil
	}
	if record.forgiven.Before(now) {
		record.forgiven = now
	}
	record.forgiven = record.forgiven.Add(loginPeriod)
	return errWrongLogin
}

// A loginLimiter keeps a record for each address that has failed lately.
type loginLimiter struct {
	mutex   sync.Mutex
	records map[netip.Prefix]*loginRecord
	sweepAt int // the number of records at which those that are out of date are dropped
}

type loginRecord struct {
	users int // guarded by the limiter's mutex

	// mutex is held during a login, so that many at once cannot all pass before the first has failed.
	mutex sync.Mutex
	// forgiven is when the address will have its whole burst again. Each failure puts it off by a period.
	forgiven time.Time
}

func (l *loginLimiter) acquire(client string) *loginRecord {
	const ipv6Network = 64 // whose addresses one machine can choose from
	addressAndPort, _ := netip.ParseAddrPort(client)
	address := addressAndPort.Addr().Unmap()
	network, _ := address.Prefix(min(address.BitLen(), ipv6Network))

	l.mutex.Lock()
	if len(l.records) >= l.sweepAt {
		l.sweep()
	}
	record := l.records[network]
	if record == nil {
		record = new(loginRecord)
		l.records[network] = record
	}
	record.users++
	l.mutex.Unlock()

	record.mutex.Lock()
	return record
}

func (l *loginLimiter) release(record *loginRecord) {
	record.mutex.Unlock()
	l.mutex.Lock()
	defer l.mutex.Unlock()
	record.users--
}

func (l *loginLimiter) sweep() {
	kept, now := map[netip.Prefix]*loginRecord{}, time.Now()
	for network, record := range l.records {
		if record.users > 0 || record.forgiven.After(now) {
			kept[network] = record
		}
	}
	l.records, l.sweepAt = kept, 2*len(kept)+256
}
