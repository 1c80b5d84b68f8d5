package server

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/wendgraph/wend/agdb"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/wire"
)

// statusAgdbError is agdb's own HTTP status for a query that failed. Its body is plain text.
const statusAgdbError = 470

// agdbSchema lists the operations, from which agdb's TypeScript client makes its methods.
//
//go:embed agdb_openapi.json
var agdbSchema []byte

// An agdbAPI is the part of agdb's HTTP API that a program needs to query. Every database name is the one database.
type agdbAPI struct {
	h  *Handler
	db *agdb.DB

	mutex  sync.Mutex
	tokens map[[sha256.Size]byte]time.Time // when each was last used, by its hash, so that a lookup's time tells nothing
	added  string                          // the database that a client has asked to add
}

func (h *Handler) addAgdbRoutes() {
	a := &agdbAPI{h: h, db: agdb.New(h.db).WithRelease(cmp.Or(h.options.AgdbRelease, agdb.Release013)), tokens: map[[sha256.Size]byte]time.Time{}}
	for _, prefix := range []string{"/api/v1", "/api/v1/cluster"} {
		h.routes.HandleFunc("POST "+prefix+"/user/login", a.login)
		h.routes.Handle("POST "+prefix+"/user/logout", a.withToken(http.HandlerFunc(a.logout)))
	}
	h.routes.Handle("POST /api/v1/db/{owner}/{db}/add", a.withToken(http.HandlerFunc(a.add)))
	h.routes.Handle("POST /api/v1/db/{owner}/{db}/exec", a.withToken(h.admitted(a.exec)))
	h.routes.Handle("POST /api/v1/db/{owner}/{db}/exec_mut", a.withToken(h.admitted(a.exec)))
	h.routes.HandleFunc("GET /api/v1/status", h.serveHealth)
	h.routes.HandleFunc("GET /api/v1/openapi.json", func(w http.ResponseWriter, _ *http.Request) {
		writeJSON(w, http.StatusOK, json.RawMessage(agdbSchema))
	})
}

// login gives a token. A server without passwords gives one to everyone, since agdb's clients always log in.
func (a *agdbAPI) login(w http.ResponseWriter, r *http.Request) {
	const longest = 16 << 10
	var given struct{ Username, Password string }
	err := json.NewDecoder(http.MaxBytesReader(w, r.Body, longest)).Decode(&given)
	if err != nil {
		err = invalidf(`the body must be {"username": ..., "password": ...}`)
	} else if a.h.options.Authenticate != nil {
		err = a.h.login(r.RemoteAddr, given.Username, given.Password)
	}
	if err != nil {
		a.h.refuse(w, r, err)
		return
	}
	token := rand.Text()
	a.remember(sha256.Sum256([]byte(token)))
	// Without the line end that an encoder adds, because some clients only cut the quotes off.
	w.Header().Set("Content-Type", "application/json")
	fmt.Fprintf(w, "%q", token)
}

// remember adds a token. If there are too many, the one that was used longest ago makes room.
func (a *agdbAPI) remember(token [sha256.Size]byte) {
	const mostTokens = 10_000
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.tokens[token] = time.Now()
	if len(a.tokens) <= mostTokens {
		return
	}
	oldest := token
	for other, used := range a.tokens {
		if used.Before(a.tokens[oldest]) {
			oldest = other
		}
	}
	delete(a.tokens, oldest)
}

func tokenOf(r *http.Request) [sha256.Size]byte {
	_, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	return sha256.Sum256([]byte(strings.Trim(token, `"`)))
}

var errNoToken = refusalf("", wire.StatusUnauthorized, http.StatusUnauthorized, "the request needs a valid bearer token, from /api/v1/user/login")

func (a *agdbAPI) withToken(next http.Handler) http.Handler {
	const longestUnused = 24 * time.Hour
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		token := tokenOf(r)
		a.mutex.Lock()
		used, known := a.tokens[token]
		valid := known && time.Since(used) < longestUnused
		if valid {
			a.tokens[token] = time.Now()
		}
		a.mutex.Unlock()
		if !valid {
			w.Header().Set("WWW-Authenticate", "Bearer")
			a.h.refuse(w, r, errNoToken)
			return
		}
		next.ServeHTTP(w, r)
	})
}

func (a *agdbAPI) logout(w http.ResponseWriter, r *http.Request) {
	a.mutex.Lock()
	delete(a.tokens, tokenOf(r))
	a.mutex.Unlock()
	w.WriteHeader(http.StatusCreated)
}

// add lets a program begin by adding its database. It refuses a second one, whose data would mix with the first's.
func (a *agdbAPI) add(w http.ResponseWriter, r *http.Request) {
	name := r.PathValue("owner") + "/" + r.PathValue("db")
	a.mutex.Lock()
	a.added = cmp.Or(a.added, name)
	first := a.added
	a.mutex.Unlock()
	if name != first {
		a.h.refuse(w, r, forbidden("", "the server has one database, which has been added as %.100q", first))
		return
	}
	w.WriteHeader(http.StatusCreated)
}

func (a *agdbAPI) exec(j *job, w http.ResponseWriter, r *http.Request, body []byte) error {
	const parsedPerByte = 8
	j.operation, j.query = "agdb", func() string { return string(body) }
	if err := j.share.Take(parsedPerByte * int64(len(body))); err != nil {
		return err
	}
	if !json.Valid(body) || !bytes.HasPrefix(bytes.TrimSpace(body), []byte("[")) {
		return invalidf("the body must be a JSON array of queries")
	}
	statement, err := agdb.NewDecoder(bytes.NewReader(body), a.h.db.Limits()).Next()
	switch {
	case err != nil:
		return &failure{err, wire.StatusInvalidRequest, http.StatusUnprocessableEntity, ""}
	case statement.Writes() && !strings.HasSuffix(r.Pattern, "exec_mut"):
		return forbidden("", "a query that writes needs exec_mut")
	case statement.Writes() && a.h.options.ReadOnly:
		return forbidden("", "the query writes, and the server is read-only")
	}
	out := boundedBuffer{most: a.h.limits.ResponseSize, share: j.share}
	err = j.run(r.Context(), 0, func(ctx context.Context) error {
		results, err := a.db.RunBatch(ctx, statement)
		if err != nil {
			return err
		}
		for _, result := range results {
			j.rows += int64(len(result.Elements))
		}
		err = a.db.WriteResults(&out, statement, results)
		if err != nil && statement.Writes() {
			return errors.New("the writes were committed, but their results could not be sent: " + err.Error())
		}
		return err
	})
	if err != nil {
		f := failureOf(err, true)
		if f.status == wire.StatusScriptError {
			f.httpStatus = statusAgdbError
		}
		return f
	}
	w.Header().Set("Content-Type", "application/json")
	_, _ = w.Write(out.content) // it fails only if the client has gone
	return nil
}

// A boundedBuffer holds a response within the server's limits.
type boundedBuffer struct {
	content []byte
	most    int
	share   *limit.Share
}

func (b *boundedBuffer) Write(p []byte) (int, error) {
	if len(b.content)+len(p) > b.most {
		return 0, fmt.Errorf("%w: a response would be longer than %d bytes", limit.ErrExceeded, b.most)
	}
	if err := b.share.Take(2 * int64(len(p))); err != nil {
		return 0, err
	}
	b.content = append(b.content, p...)
	return len(p), nil
}
