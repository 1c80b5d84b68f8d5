package server

import (
	"context"
	"time"

	"github.com/coder/websocket"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/session"
	"github.com/wendgraph/wend/internal/wire"
)

// A call is a request on a WebSocket, from its decoding to its last response.
type call struct {
	request *wire.Request
	format  wire.Format
	kind    websocket.MessageType // that it came as, and is answered as
	share   *limit.Share

	loginDeadline time.Time // set while it waits for the client to log in

	job     *job
	session *session.Session
	// In a session a call starts when the one before it is done.
	before, done chan struct{}
}

// A sessionQueue is a session with the last of the calls that wait for it.
type sessionQueue struct {
	session *session.Session
	last    chan struct{}
}

// accept does what must happen in the order that calls arrive in, and reports whether the call is to be run.
func (c *connection) accept(call *call) bool {
	if !c.loggedIn || call.request.Op == wire.OpAuthentication {
		c.negotiate(call)
		return false
	}
	err := check(call.request)
	if err == nil {
		err = c.enqueue(call)
	}
	if err != nil {
		c.reject(call, err)
	}
	return err == nil
}

func (c *connection) enqueue(call *call) (err error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.draining {
		return errShuttingDown
	}
	call.job, err = c.h.admit("websocket", c.client, call.share)
	if err != nil {
		return err
	}
	if err := c.joinSession(call); err != nil {
		call.job.makeRoom()
		return err
	}
	c.running.Add(1)
	return nil
}

func (c *connection) joinSession(call *call) error {
	id := call.request.Session
	queue := c.sessions[id]
	if id == "" || queue == nil && call.request.Op == wire.OpClose {
		call.session = session.New(c.h.db, c.h.sessionOptions(call.share))
		return nil
	}
	if queue == nil {
		if !c.h.sessions.add() {
			return busyf("sessions", "the server has its limit of %d sessions", c.h.limits.Connections)
		}
		if c.sessions == nil {
			c.sessions = map[string]*sessionQueue{}
		}
		queue = &sessionQueue{session: session.New(c.h.db, c.h.sessionOptions(c.h.memory.NewShare()))}
		c.sessions[id] = queue
	}
	call.session, call.before, call.done = queue.session, queue.last, make(chan struct{})
	queue.last = call.done
	if call.request.Op == wire.OpClose {
		delete(c.sessions, id)
		c.h.sessions.remove()
	}
	return nil
}

// closeSessions rolls back what the client has left open. No call is running by then.
func (c *connection) closeSessions() {
	for _, queue := range c.sessions {
		queue.session.Close()
		c.h.sessions.remove()
	}
}

// run runs a call that was accepted, and sends its responses.
func (c *connection) run(call *call) {
	defer c.running.Done()
	a := newAnswer(call.format, c.driver)
	defer a.release()
	err := c.execute(call, a)

	header := wire.Header{ID: call.request.ID, Status: wire.StatusOK, Attributes: c.host}
	var f *failure
	if err != nil {
		f = failureOf(err, call.request.Op == wire.OpEval)
		header = failureHeader(call, f)
	} else if a.batch.Len() == 0 {
		header.Status = wire.StatusNoContent
	}
	_ = c.send(call.kind, a.encode(header), call.job.makeRoom) // there is no one to tell if that fails
	if call.done != nil {
		close(call.done)
	}
	call.job.finish(f)
}

func (c *connection) execute(call *call, a *answer) error {
	if call.before != nil {
		<-call.before
	}
	if call.request.Op == wire.OpClose {
		call.job.operation = wire.OpClose
		call.session.Close()
		return nil
	}
	if c.ctx.Err() != nil { // a commit does not look at its context, and must not follow a write that was cancelled
		return context.Cause(c.ctx)
	}
	a.sendPartial = func() error {
		return c.send(call.kind, a.encode(wire.Header{ID: call.request.ID, Status: wire.StatusPartial}), nil)
	}
	return call.job.execute(c.ctx, call.session, call.request, a)
}

func failureHeader(call *call, f *failure) wire.Header {
	attributes, _ := graph.ValueOf(f.details()) // they are strings and numbers
	return wire.Header{ID: call.request.ID, Status: f.status, Message: f.Error(), Attributes: attributes}
}

// reject answers a call that will not run. Its reader waits for the client to take that, so a client that
// sends without reading is slowed down.
func (c *connection) reject(call *call, err error) {
	f := failureOf(err, false)
	c.h.noteRefusal(f, c.client)
	call.share.Release()
	c.reply(call, failureHeader(call, f))
}

// reply sends a response without rows.
func (c *connection) reply(call *call, header wire.Header) {
	a := newAnswer(call.format, c.driver)
	defer a.release()
	_ = c.send(call.kind, a.encode(header), nil) // there is no one to tell if that fails
}

// negotiate handles the calls of a client that has not logged in. Its first call is answered with a challenge,
// and waits with any that follow. The answer to the challenge gets no response of its own: the waiting calls do.
func (c *connection) negotiate(call *call) {
	defer c.resetReadDeadline()
	if call.request.Op != wire.OpAuthentication {
		call.loginDeadline = time.Now().Add(c.h.limits.Timeout)
		c.waiting = append(c.waiting, call)
		if len(c.waiting) == 1 {
			c.reply(call, wire.Header{ID: call.request.ID, Status: wire.StatusAuthenticate})
		}
		return
	}
	call.share.Release()
	var err error
	if !c.loggedIn {
		err = c.h.saslLogin(c.client, call.request.SASL)
		c.loggedIn = err == nil
	}
	waiting := c.waiting
	c.waiting = nil
	switch {
	case len(waiting) > 0:
	case err != nil:
		c.reject(call, err)
	default:
		c.reply(call, wire.Header{ID: call.request.ID, Status: wire.StatusNoContent})
	}
	for _, call := range waiting {
		if err != nil {
			c.reject(call, err)
		} else if c.moveShare(call) && c.accept(call) {
			go c.run(call)
		}
	}
}

// moveShare charges a call that has waited for a login to the memory of the clients that have logged in.
func (c *connection) moveShare(call *call) bool {
	held := call.share.Held()
	call.share.Release()
	call.share = c.h.memory.NewShare()
	err := call.share.Take(held)
	if err != nil {
		c.reject(call, err)
	}
	return err == nil
}

func (c *connection) dropWaiting() {
	for _, call := range c.waiting {
		call.share.Release()
	}
}
