package server

import (
	"cmp"
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/session"
	"github.com/wendgraph/wend/internal/wire"
)

// A jobFunc answers a request over HTTP that has been let in and read. It runs its query through j.run, with
// the request's context, and returns an error only if it has written nothing.
type jobFunc func(j *job, w http.ResponseWriter, r *http.Request, body []byte) error

// admitted puts a route behind the server's limits, and in its log and metrics.
func (h *Handler) admitted(serve jobFunc) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if err := guardQuery(r); err != nil {
			h.refuse(w, r, err)
			return
		}
		if err := h.enter(); err != nil {
			h.refuse(w, r, err)
			return
		}
		defer h.busy.Done()
		j, err := h.admit("http", r.RemoteAddr, h.memory.NewShare())
		if err != nil {
			h.refuse(w, r, err)
			return
		}
		var f *failure
		if err := j.serveHTTP(w, r, serve); err != nil {
			f = failureOf(err, j.operation != wire.OpBytecode)
			writeFailure(w, f, j.id)
		}
		j.finish(f)
	})
}

// serveHTTP bounds the time that a client can take to send and to read, and ends the job when the server stops.
func (j *job) serveHTTP(w http.ResponseWriter, r *http.Request, serve jobFunc) error {
	// A connection that takes no deadlines is left to the limits of its http.Server.
	connection := http.NewResponseController(w)
	_ = connection.SetReadDeadline(j.started.Add(j.h.limits.Timeout))
	_ = connection.SetWriteDeadline(j.started.Add(2 * j.h.limits.Timeout))

	ctx, cancel := context.WithCancelCause(r.Context())
	defer cancel(nil)
	stopping := make(chan struct{})
	forget := context.AfterFunc(j.h.stopped, func() {
		defer close(stopping)
		cancel(errShuttingDown)
		_ = connection.SetReadDeadline(time.Now())
		_ = connection.SetWriteDeadline(time.Now().Add(farewellTime))
	})
	defer func() {
		if !forget() {
			<-stopping // the connection may not be used once the request has ended
		}
	}()

	body, err := j.h.readMessage(nil, r.Body, j.share)
	if err != nil {
		return decodingFailure(err)
	}
	_ = connection.SetReadDeadline(time.Time{}) // or the watch for a hang-up would end the request's context
	return serve(j, w, r.WithContext(ctx), body)
}

// refuse answers a request that is not let in.
func (h *Handler) refuse(w http.ResponseWriter, r *http.Request, err error) {
	f := failureOf(err, false)
	h.noteRefusal(f, r.RemoteAddr)
	writeFailure(w, f, uuid.Nil)
}

// writeFailure answers with an error. The request's ID is zero if it has none, or has not been read.
func writeFailure(w http.ResponseWriter, f *failure, id uuid.UUID) {
	switch f.httpStatus {
	case statusAgdbError:
		http.Error(w, f.Error(), f.httpStatus)
		return
	case http.StatusUnauthorized:
		w.Header().Set("WWW-Authenticate", cmp.Or(w.Header().Get("WWW-Authenticate"), `Basic realm="wend", charset="UTF-8"`))
	case http.StatusTooManyRequests:
		w.Header().Set("Retry-After", strconv.Itoa(int(loginPeriod.Seconds())))
	case http.StatusServiceUnavailable:
		w.Header().Set("Retry-After", "1")
	}
	body := f.details()
	body["message"], body["code"] = f.Error(), f.status
	body["requestId"] = cmp.Or(id, uuid.New()) // Java's driver needs one
	writeJSON(w, f.httpStatus, body)
}

func writeJSON(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // it fails only if the client has gone
}

func (h *Handler) serveGremlinOverHTTP(j *job, w http.ResponseWriter, r *http.Request, body []byte) error {
	format, mediaType, err := acceptedFormat(r.Header.Get("Accept"))
	if err != nil {
		return err
	}
	q, err := h.requestOverHTTP(j, r, body)
	j.id = q.ID
	if err != nil {
		return err
	}
	if q.Session != "" || q.Op == wire.OpClose {
		return invalidf("a session needs a WebSocket: over HTTP each request is a transaction")
	}
	if err := check(q); err != nil {
		return err
	}
	options := h.sessionOptions(j.share)
	if r.Method != http.MethodPost && options.ReadOnly == "" {
		options.ReadOnly = "that needs POST" // because a link, a crawler or a retry can send GET
	}
	a := newAnswer(format, driverOf(r))
	defer a.release()
	if err := j.execute(r.Context(), session.New(h.db, options), q, a); err != nil {
		return err
	}
	message := a.encode(wire.Header{ID: cmp.Or(q.ID, uuid.New()), Status: wire.StatusOK})
	w.Header().Set("Content-Type", mediaType)
	w.Header().Set("Content-Length", strconv.Itoa(len(message)))
	_, _ = w.Write(message) // it fails only if the client has gone
	return nil
}

// acceptedFormat returns the format that an Accept header prefers, and its media type for the response.
func acceptedFormat(accept string) (best wire.Format, mediaType string, err error) {
	bestQuality := 0.0
	for choice := range strings.SplitSeq(accept, ",") {
		name, weight, _ := strings.Cut(strings.ReplaceAll(choice, " ", ""), ";q=")
		quality, err := strconv.ParseFloat(weight, 64)
		if err != nil {
			quality = 1
		}
		if name == "" || name == "*/*" || name == "application/*" {
			name = "application/json"
		}
		if format, known := wire.FormatOf(name); known && quality > bestQuality {
			best, bestQuality, mediaType = format, quality, format.String()
			if name == "application/json" {
				mediaType = name
			}
		}
	}
	if mediaType == "" {
		return 0, "", invalidf("the server cannot answer in %.100q: accept application/json, or %s", accept, wire.GraphSON3Untyped)
	}
	return best, mediaType, nil
}

// requestOverHTTP reads the parameters of a GET, or the body of a POST. That is JSON whatever it claims to be,
// unless it is a driver's message, with the prefix that it would have on a WebSocket or a type that says so.
func (h *Handler) requestOverHTTP(j *job, r *http.Request, body []byte) (*wire.Request, error) {
	if r.Method != http.MethodPost {
		return requestInURL(r.URL.Query()), nil
	}
	format, message, hasPrefix := wire.CutPrefix(body)
	if declared, ok := wire.FormatOf(r.Header.Get("Content-Type")); !hasPrefix && (!ok || declared.IsJSON()) {
		format = wire.GraphSON3
	}
	return h.decode(format, message, j.share)
}

func requestInURL(params url.Values) *wire.Request {
	q := &wire.Request{Op: wire.OpEval, Language: params.Get("language")}
	if params.Has("gremlin") {
		q.Gremlin = gremlin.ValueArg(graph.String(params.Get("gremlin")))
	}
	for name := range params {
		v := graph.String(params.Get(name))
		if variable, ok := strings.CutPrefix(name, "bindings."); ok {
			q.Bindings = append(q.Bindings, wire.Binding{Name: variable, Value: gremlin.ValueArg(v)})
		} else if n, err := strconv.ParseInt(v.Text(), 10, 64); err == nil {
			q.Set(name, graph.Int64(n))
		} else {
			q.Set(name, v)
		}
	}
	return q
}
