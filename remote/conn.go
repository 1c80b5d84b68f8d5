package remote

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/coder/websocket"

	"github.com/wendgraph/wend/internal/base/limit"
)

const (
	handshakeTime = 30 * time.Second
	// A connection that has been idle for longer than trustedIdle must answer a ping within pingTime before it is
	// used. A firewall may have dropped it without a word, and a write sent on it could not be sent again.
	trustedIdle = 5 * time.Second
	pingTime    = 2 * time.Second
)

// A conn is a WebSocket that carries one request at a time. The protocol has no way to pause or cancel one request
// among several, but a reader that waits holds the server back, and hanging up stops it.
type conn struct {
	socket    *websocket.Conn
	isWend    bool
	idleSince time.Time

	messages chan []byte // closed when reading has failed
	failure  error       // of reading
	closed   chan struct{}
	close    func()
}

// connect opens a connection.
func (c *config) connect(ctx context.Context) (*conn, error) {
	ctx, cancel := context.WithTimeout(ctx, handshakeTime)
	defer cancel()
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: c.tls.Clone()}
	defer transport.CloseIdleConnections()
	socket, response, err := websocket.Dial(ctx, c.url, &websocket.DialOptions{ //nolint:bodyclose // the socket has taken it
		HTTPHeader: http.Header{"User-Agent": {"wend"}},
		HTTPClient: &http.Client{
			Transport: preparedTransport{transport, c.handshake},
			// A redirection would take the signature and the password to another server.
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		},
	})
	if err != nil {
		return nil, c.handshakeError(response, err)
	}
	socket.SetReadLimit(c.limits.Memory)
	opened := &conn{
		socket:   socket,
		isWend:   response.Header.Get("Server") == "wend",
		messages: make(chan []byte),
		closed:   make(chan struct{}),
	}
	opened.close = sync.OnceFunc(func() {
		close(opened.closed)
		_ = socket.CloseNow() // nothing is waiting to be sent
	})
	go opened.read()
	return opened, nil
}

// handshakeError names the server without the query of its URL, which may hold a token.
func (c *config) handshakeError(response *http.Response, err error) error {
	server, _, _ := strings.Cut(c.url, "?")
	if response != nil && response.StatusCode != http.StatusSwitchingProtocols {
		return fmt.Errorf("cannot connect to %s: it answered the handshake with %s", server, response.Status)
	}
	if failure, ok := errors.AsType[*url.Error](err); ok {
		err = failure.Err
	}
	return fmt.Errorf("cannot connect to %s: %w", server, err)
}

// A preparedTransport lets the user see and change a request in its final form.
type preparedTransport struct {
	http.RoundTripper
	prepare func(*http.Request) error // or nil
}

func (t preparedTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	if t.prepare != nil {
		request = request.Clone(request.Context())
		if err := t.prepare(request); err != nil {
			return nil, err
		}
	}
	return t.RoundTripper.RoundTrip(request)
}

// read goes on while the connection is idle too, to answer pings and to notice when the server hangs up.
func (c *conn) read() {
	defer close(c.messages)
	for {
		_, message, err := c.socket.Read(context.Background())
		if err != nil {
			c.failure = err
			return
		}
		select {
		case c.messages <- message:
		case <-c.closed:
			c.failure = net.ErrClosed
			return
		}
	}
}

// send writes a message as one frame, since Gremlin Server cannot join fragments.
func (c *conn) send(ctx context.Context, message []byte) error {
	if err := c.socket.Write(ctx, websocket.MessageBinary, message); err != nil {
		return lost(ctx, err)
	}
	return nil
}

func (c *conn) receive(ctx context.Context) ([]byte, error) {
	select {
	case message, ok := <-c.messages:
		if !ok {
			return nil, lost(ctx, c.failure)
		}
		return message, nil
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

// lost explains why a connection failed. The end of the context closes it too.
func lost(ctx context.Context, err error) error {
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case errors.Is(err, websocket.ErrMessageTooBig):
		return fmt.Errorf("%w: a response is larger than the memory of one statement", limit.ErrExceeded)
	}
	return fmt.Errorf("%w: %w", errLost, err)
}

// isSound reports whether an idle connection can take a request.
func (c *conn) isSound(ctx context.Context) bool {
	select {
	case <-c.messages: // the end, or a message that nothing asked for
		return false
	default:
	}
	if time.Since(c.idleSince) < trustedIdle {
		return true
	}
	ctx, cancel := context.WithTimeout(ctx, pingTime)
	defer cancel()
	return c.socket.Ping(ctx) == nil
}
