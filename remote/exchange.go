package remote

import (
	"context"
	"encoding/base64"
	"fmt"
	"time"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/hooks/delegate"
	"github.com/wendgraph/wend/internal/wire"
)

// An exchange is one request and its responses.
type exchange struct {
	config  *config
	id      uuid.UUID
	message []byte

	conn     *conn
	loggedIn bool // the server's challenge has been answered
	complete bool // the last response has come, so the connection can take another request
}

// newExchange encodes a request.
func (c *config) newExchange(request wire.Request) (*exchange, error) {
	request.ID = uuid.New()
	message, err := encode(&request)
	return &exchange{config: c, id: request.ID, message: message}, err
}

func encode(request *wire.Request) ([]byte, error) {
	return wire.GraphBinary.AppendRequest(wire.GraphBinary.AppendPrefix(nil), request)
}

// bytecodeExchange encodes the request that runs a program, in a session unless that is empty.
func (c *Client) bytecodeExchange(ctx context.Context, p gremlin.Program, session string) (*exchange, error) {
	request := wire.Request{
		Op:        wire.OpBytecode,
		Processor: wire.ProcessorTraversal,
		Gremlin:   gremlin.ProgramArg(p),
		Aliases:   graph.Map(graph.Pair{Key: graph.String("g"), Value: graph.String(c.config.source)}),
		Session:   session,
		Dates:     c.dialect == tinkerPop37,
	}
	if session != "" {
		request.Processor = wire.ProcessorSession
	}
	request.SetFrom(p) // Gremlin Server reads the options of g.with() only from the request's arguments
	if request.Timeout == 0 && c.dialect != wendDialect {
		request.Timeout = serverTimeout(ctx)
	}
	return c.config.newExchange(request)
}

// serverTimeout returns the time after which the server may give up, or 0 to leave that to it. Gremlin Server
// notices a hang-up only between results. A request can also raise its limit, which a distant deadline should not.
func serverTimeout(ctx context.Context) time.Duration {
	const serversDefault, margin = 30 * time.Second, time.Second
	deadline, ok := ctx.Deadline()
	if left := time.Until(deadline); ok && left < serversDefault-margin {
		return max(left, 0) + margin
	}
	return 0
}

// start sends the request, and returns the first batch of rows.
func (x *exchange) start(ctx context.Context, c *conn) ([]wire.Row, error) {
	x.conn, x.loggedIn = c, false
	if err := c.send(ctx, x.message); err != nil {
		return nil, err
	}
	return x.next(ctx)
}

// next returns the next batch of rows of an exchange that is not complete.
func (x *exchange) next(ctx context.Context) ([]wire.Row, error) {
	response, err := x.receive(ctx)
	if err != nil {
		return nil, err
	}
	switch response.Status {
	case wire.StatusPartial:
		return response.Rows, nil
	case wire.StatusOK, wire.StatusNoContent:
		x.complete = true
		return response.Rows, nil
	case wire.StatusAuthenticate:
		if err := x.logIn(ctx); err != nil {
			return nil, err
		}
		return x.next(ctx)
	}
	// After a timeout Gremlin Server may send more for the request, and after a failed login it keeps the request.
	x.complete = response.Status != wire.StatusTimeout && response.Status != wire.StatusUnauthorized
	return nil, &Error{Status: int(response.Status), Message: response.Message}
}

// receive passes over responses to earlier requests, as Gremlin Server may report one failure twice.
func (x *exchange) receive(ctx context.Context) (*wire.Response, error) {
	for {
		message, err := x.conn.receive(ctx)
		if err != nil {
			return nil, err
		}
		response, err := wire.GraphBinary.DecodeResponse(message, wire.Limits{Memory: x.config.limits.Memory})
		if err != nil {
			return nil, fmt.Errorf("cannot read the server's response: %w", err)
		}
		if response.ID == x.id || response.ID == uuid.Nil { // a request that the server cannot read is answered with no ID
			return response, nil
		}
	}
}

// logIn answers a challenge. The server then answers the request that it has held back.
func (x *exchange) logIn(ctx context.Context) error {
	switch {
	case x.config.user == "":
		return &Error{Status: int(wire.StatusAuthenticate), Message: "it asks for a user and a password, and none was given"}
	case x.loggedIn:
		return &Error{Status: int(wire.StatusAuthenticate), Message: "it asks for another login than SASL PLAIN"}
	}
	x.loggedIn = true
	plain := base64.StdEncoding.EncodeToString([]byte("\x00" + x.config.user + "\x00" + x.config.password))
	message, err := encode(&wire.Request{ID: x.id, Op: wire.OpAuthentication, SASL: plain})
	if err != nil {
		return err
	}
	return x.conn.send(ctx, message)
}

// all sends the request, and returns all its rows.
func (x *exchange) all(ctx context.Context, c *conn) ([]wire.Row, error) {
	var rows []wire.Row
	budget := delegate.Budget{Limit: x.config.limits.Memory}
	batch, err := x.start(ctx, c)
	for err == nil {
		for _, row := range batch {
			if err := budget.Hold(row.Value); err != nil {
				return nil, err
			}
		}
		rows = append(rows, batch...)
		if x.complete {
			return rows, nil
		}
		batch, err = x.next(ctx)
	}
	return nil, err
}
