package remote

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"net/url"

	"github.com/wendgraph/wend"
)

// An Option configures a client as it dials.
type Option func(*config)

type config struct {
	url            string // without the login
	source         string // the server's name for the traversal source
	user, password string
	tls            *tls.Config
	handshake      func(*http.Request) error
	poolSize       int
	limits         wend.Limits
}

// WithLogin gives the name and password for a server that asks for them, by SASL PLAIN.
// It takes the place of those in the URL.
func WithLogin(user, password string) Option {
	return func(c *config) { c.user, c.password = user, password }
}

// WithTLS configures the connections to a wss URL, as with a certificate authority or a client certificate.
func WithTLS(settings *tls.Config) Option { return func(c *config) { c.tls = settings.Clone() } }

// WithHandshake has each connection's opening request passed to prepare just before it is sent, to sign it or to
// add headers. The request's URL has the scheme http or https. prepare may be called from several goroutines at once.
func WithHandshake(prepare func(*http.Request) error) Option {
	return func(c *config) { c.handshake = prepare }
}

// WithPoolSize sets how many traversals and transactions can be under way at once, each on a connection of its
// own. More wait for their turn. The default is 32.
func WithPoolSize(size int) Option { return func(c *config) { c.poolSize = size } }

// WithLimits bounds the length and nesting of query text, and the memory of the results that are held together.
// The other limits are the server's to set.
func WithLimits(limits wend.Limits) Option { return func(c *config) { c.limits = limits } }

func configure(location string, options []Option) (*config, error) {
	// The parser's error is left out, because it may quote the password.
	u, err := url.Parse(location)
	if err != nil || u.Scheme != "ws" && u.Scheme != "wss" || u.Host == "" {
		return nil, errors.New("a server's URL is like ws://HOST:8182/gremlin, or wss:// for TLS, with any @, / or # in a password escaped")
	}
	c := &config{user: u.User.Username()}
	c.password, _ = u.User.Password()
	query := u.Query()
	c.source = cmp.Or(query.Get("source"), "g")
	if query.Has("source") {
		query.Del("source")
		u.RawQuery = query.Encode()
	}
	u.User, u.Path = nil, cmp.Or(u.Path, "/gremlin")
	c.url = u.String()

	for _, option := range options {
		option(c)
	}
	if c.poolSize <= 0 {
		c.poolSize = 32
	}
	c.limits = c.limits.OrDefault()
	if c.tls != nil && u.Scheme != "wss" {
		return nil, fmt.Errorf("TLS is configured, but the URL of %s starts with ws://: use wss://", u.Host)
	}
	return c, nil
}
