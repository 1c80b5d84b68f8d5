package server

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/coder/websocket"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/wire"
)

const (
	// reliefTime is how long a request runs before another goroutine takes over the reading of its connection.
	reliefTime = time.Millisecond
	// farewellTime is how long a client gets to read its last responses, and to agree to a close.
	farewellTime = 500 * time.Millisecond
)

// A connection is one WebSocket.
//
// The goroutine that reads a request also runs it, because waking another would take longer than a point query
// does. If the request is still running after reliefTime, a new goroutine takes over the reading. So pings are
// answered, a hang-up is noticed, and a slow request holds up no other. There is one reader at any time.
type connection struct {
	h      *Handler
	socket *websocket.Conn
	raw    net.Conn
	client string
	driver driver
	// host is the attributes of a last response, as Gremlin Server has them.
	host graph.Value

	ctx     context.Context // of its requests
	cancel  context.CancelCauseFunc
	readEnd chan struct{}

	// These belong to the reader.
	buffer   []byte
	loggedIn bool
	waiting  []*call // for the client to log in

	mutex    sync.Mutex
	draining bool
	running  sync.WaitGroup
	sessions map[string]*sessionQueue

	writing sync.Mutex
}

func isWebSocket(r *http.Request) bool {
	return strings.EqualFold(r.Header.Get("Upgrade"), "websocket")
}

// hijackRecorder keeps the network connection under a WebSocket, to set its deadlines.
type hijackRecorder struct {
	http.ResponseWriter
	raw net.Conn
}

func (w *hijackRecorder) Hijack() (_ net.Conn, buffers *bufio.ReadWriter, err error) {
	w.raw, buffers, err = http.NewResponseController(w.ResponseWriter).Hijack()
	return w.raw, buffers, err
}

func (h *Handler) serveWebSocket(w http.ResponseWriter, r *http.Request) {
	// A client that sends no password with its handshake is asked for one at its first request.
	loginErr := h.basicLogin(r)
	if loginErr != nil && !errors.Is(loginErr, errNoLogin) {
		h.refuse(w, r, loginErr)
		return
	}
	if err := h.enter(); err != nil {
		h.refuse(w, r, err)
		return
	}
	defer h.busy.Done()
	if !h.connections.add() {
		h.refuse(w, r, busyf("connections", "the server has its limit of %d connections", h.limits.Connections))
		return
	}
	defer h.connections.remove()

	recorder := &hijackRecorder{ResponseWriter: w}
	socket, err := websocket.Accept(recorder, r, &websocket.AcceptOptions{InsecureSkipVerify: true}) // guard has checked the origin
	if err != nil {
		return // Accept has answered
	}
	socket.SetReadLimit(-1) // readMessage has one, and says more when it is passed
	c := &connection{
		h: h, socket: socket, raw: recorder.raw, client: r.RemoteAddr, driver: driverOf(r), loggedIn: loginErr == nil,
		host:    graph.Map(graph.Pair{Key: graph.String("host"), Value: graph.String("/" + r.RemoteAddr)}),
		buffer:  make([]byte, 0, 2<<10),
		readEnd: make(chan struct{}),
	}
	c.ctx, c.cancel = context.WithCancelCause(h.stopped)
	c.serve()
}

// serve returns when the client has gone or the server has closed, and nothing of the connection is left.
func (c *connection) serve() {
	go c.read()
	select {
	case <-c.readEnd:
	case <-c.h.closing.Done():
	}
	// Once its requests are cancelled, a client that does not read must not keep them waiting.
	forget := context.AfterFunc(c.ctx, c.hangUpSoon)
	defer forget()
	defer c.cancel(errClientGone)

	c.mutex.Lock()
	c.draining = true
	c.mutex.Unlock()
	c.running.Wait()
	c.closeSessions()
	c.close(websocket.StatusGoingAway, errShuttingDown.Error())
	<-c.readEnd
}

func (c *connection) hangUpSoon() { time.AfterFunc(farewellTime, func() { c.raw.Close() }) }

// close ends the connection in good order, if the client answers soon. It does nothing to one that has ended.
func (c *connection) close(code websocket.StatusCode, reason string) {
	c.hangUpSoon()
	_ = c.socket.Close(code, reason)
}

// read takes requests until the connection ends, or until another goroutine has taken over.
func (c *connection) read() {
	var relief *time.Timer
	for {
		call, err := c.nextCall()
		if err != nil {
			c.cancel(errClientGone)
			c.dropWaiting()
			close(c.readEnd)
			return
		}
		if call == nil || !c.accept(call) {
			continue
		}
		if relief == nil {
			relief = time.AfterFunc(reliefTime, c.read)
		} else {
			relief.Reset(reliefTime)
		}
		c.run(call)
		if !relief.Stop() {
			return
		}
	}
}

// nextCall reads and decodes a request. If it has refused the request, it returns nil. An error ends the connection.
func (c *connection) nextCall() (*call, error) {
	kind, r, err := c.socket.Reader(context.Background())
	if err != nil {
		return nil, err
	}
	pool := c.h.memory
	if !c.loggedIn {
		pool = c.h.strangerMemory
	}
	call := &call{kind: kind, share: pool.NewShare()}
	_ = c.raw.SetReadDeadline(time.Now().Add(c.h.limits.Timeout))
	defer c.resetReadDeadline()
	message, readErr := c.h.readMessage(c.buffer[:0], r, call.share)

	call.format = wire.GraphSON3
	if kind == websocket.MessageBinary {
		var hasPrefix bool
		call.format, message, hasPrefix = wire.CutPrefix(message)
		if !hasPrefix && readErr == nil {
			call.request = new(wire.Request)
			c.reject(call, invalidf("a binary request must start with the length and the text of a media type, such as %s", wire.GraphBinary))
			return nil, nil
		}
	}
	if readErr != nil {
		call.request = &wire.Request{ID: call.format.PeekID(message)}
		c.reject(call, decodingFailure(readErr))
		return nil, c.skipRest(r, readErr)
	}
	call.request, err = c.h.decode(call.format, message, call.share)
	if err != nil {
		c.reject(call, err)
		return nil, nil
	}
	return call, nil
}

// resetReadDeadline lets a connection be idle for any time, unless the server holds requests for its login.
func (c *connection) resetReadDeadline() {
	var deadline time.Time
	if len(c.waiting) > 0 {
		deadline = c.waiting[0].loginDeadline
	}
	_ = c.raw.SetReadDeadline(deadline)
}

// skipRest reads past a request that there was no memory for. After one that is too long, it closes the connection.
func (c *connection) skipRest(r io.Reader, readErr error) error {
	if !errors.Is(readErr, limit.ErrExceeded) {
		return readErr
	}
	// A client that is still sending may not read its refusal until it is done.
	const mostSkipped = 256 << 20
	_, err := io.CopyN(io.Discard, r, mostSkipped)
	if errors.Is(readErr, limit.ErrPoolEmpty) && errors.Is(err, io.EOF) {
		return nil
	}
	c.close(websocket.StatusMessageTooBig, "the request is too long")
	return readErr
}

// send writes one message as one frame, which is all that Java's driver can read. It blocks while the client is
// behind, and hangs up on one that takes too long. ready, if it is not nil, is called when it is the message's turn.
func (c *connection) send(kind websocket.MessageType, message []byte, ready func()) error {
	c.writing.Lock()
	defer c.writing.Unlock()
	if ready != nil {
		ready()
	}
	_ = c.raw.SetWriteDeadline(time.Now().Add(c.h.limits.Timeout))
	if err := c.socket.Write(context.Background(), kind, message); err != nil {
		c.cancel(errClientGone)
		c.raw.Close()
		return errClientGone
	}
	_ = c.raw.SetWriteDeadline(time.Time{})
	return nil
}
