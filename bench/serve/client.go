package main

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/coder/websocket"
	"github.com/google/uuid"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/wire"
)

// A client speaks GraphBinary on one WebSocket. Its calls end with the server's process, which ends with a context.
type client struct {
	socket  *websocket.Conn
	message bytes.Buffer // the last that was read
}

func (p *process) dial(ctx context.Context) (*client, error) {
	socket, _, err := websocket.Dial(ctx, "ws://"+p.address+"/gremlin", nil)
	if err != nil {
		return nil, err
	}
	socket.SetReadLimit(10 << 20)
	return &client{socket: socket}, nil
}

func (c *client) read() error {
	_, r, err := c.socket.Reader(context.Background())
	if err == nil {
		c.message.Reset()
		_, err = c.message.ReadFrom(r)
	}
	return err
}

// exchange sends a frame and reads one message.
func (c *client) exchange(frame []byte) error {
	if err := c.socket.Write(context.Background(), websocket.MessageBinary, frame); err != nil {
		return err
	}
	return c.read()
}

// rows gives each row of the message that was read, and of those that follow it for the same request.
func (c *client) rows(each func(wire.Row)) error {
	for {
		response, err := wire.GraphBinary.DecodeResponse(c.message.Bytes(), wire.Limits{})
		if err != nil {
			return err
		}
		for _, row := range response.Rows {
			each(row)
		}
		switch response.Status {
		case wire.StatusOK, wire.StatusNoContent:
			return nil
		case wire.StatusPartial:
			if err := c.read(); err != nil {
				return err
			}
		default:
			return fmt.Errorf("status %d: %s", response.Status, response.Message)
		}
	}
}

// expect checks that the response that was read has one row, which is this integer.
func (c *client) expect(want int) error {
	var got []graph.Value
	err := c.rows(func(row wire.Row) { got = append(got, row.Value) })
	if err == nil && (len(got) != 1 || got[0].Int() != int64(want)) {
		return fmt.Errorf("the answer is %v, not %d", got, want)
	}
	return err
}

// ask runs a traversal whose one row must be this integer.
func (c *client) ask(t wend.Traversal, want int) error {
	if err := c.exchange(bytecode(t)); err != nil {
		return err
	}
	return c.expect(want)
}

// g starts the traversals that are sent.
var g = wend.Anon

var aliases = graph.Map(graph.Pair{Key: graph.String("g"), Value: graph.String("g")})

func bytecode(t wend.Traversal) []byte {
	program, err := t.Program()
	if err != nil {
		panic(err) // a mistake in this program
	}
	return frame(&wire.Request{Op: wire.OpBytecode, Processor: wire.ProcessorTraversal, Gremlin: gremlin.ProgramArg(program), Aliases: aliases})
}

func script(text string, bindings map[string]graph.Value) []byte {
	q := &wire.Request{Op: wire.OpEval, Gremlin: gremlin.ValueArg(graph.String(text))}
	for _, name := range slices.Sorted(maps.Keys(bindings)) {
		q.Bindings = append(q.Bindings, wire.Binding{Name: name, Value: gremlin.ValueArg(bindings[name])})
	}
	return frame(q)
}

func frame(q *wire.Request) []byte {
	q.ID = uuid.New()
	frame, err := wire.GraphBinary.AppendRequest(wire.GraphBinary.AppendPrefix(nil), q)
	if err != nil {
		panic(err) // a mistake in this program
	}
	return frame
}
