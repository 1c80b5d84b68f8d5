// Package serve puts package server on an address, with passwords and TLS from files, until a signal stops it.
package serve

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/cmd/wend/internal/database"
	"github.com/wendgraph/wend/server"
)

// DefaultGrace is how long running requests may go on after a signal. It is less than the 10 seconds after
// which Docker kills a process.
const DefaultGrace = 5 * time.Second

// A Config says where and how to serve.
type Config struct {
	Address          string
	Credentials      string // the path of a file of users and passwords
	User, Password   string // one more user, from the environment
	Certificate, Key string // the paths of the files for TLS
	Grace            time.Duration
	Options          server.Options // with a Logger
}

// Check finds a mistake in the configuration, without touching a file or the network.
func (c Config) Check() error {
	host, _, err := net.SplitHostPort(c.Address)
	switch {
	case err != nil:
		return fmt.Errorf("--listen takes a host and a port, such as 127.0.0.1:8182, not %q", c.Address)
	case (c.User == "") != (c.Password == ""):
		return errors.New("set both WEND_USER and WEND_PASSWORD, or neither")
	case !isLoopback(host) && c.Credentials == "" && c.User == "" && !c.Options.AllowAnonymous:
		return fmt.Errorf("other machines can reach %s, so it needs credentials: give --credentials FILE, "+
			"or set WEND_USER and WEND_PASSWORD, or let everyone in with --allow-anonymous", c.Address)
	}
	return nil
}

func isLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}

// A Listener has an address, and is ready to serve on it.
type Listener struct {
	net.Listener
	config Config
}

// Listen reads the files of a checked configuration, and takes its address.
func Listen(config Config) (*Listener, error) {
	known, err := readUsers(config)
	if err != nil {
		return nil, err
	}
	if len(known) > 0 {
		config.Options.Authenticate = known.accepts
	}
	var secure *tls.Config
	if config.Certificate != "" {
		certificate, err := tls.LoadX509KeyPair(config.Certificate, config.Key)
		if err != nil {
			return nil, fmt.Errorf("the certificate %s with the key %s: %w", config.Certificate, config.Key, err)
		}
		// A WebSocket needs HTTP/1.1, so HTTP/2 is not offered.
		secure = &tls.Config{Certificates: []tls.Certificate{certificate}, NextProtos: []string{"http/1.1"}}
	}
	listener, err := net.Listen("tcp", config.Address)
	if errors.Is(err, syscall.EADDRINUSE) {
		return nil, fmt.Errorf("%s is in use: stop what is there, or choose another address with --listen", config.Address)
	} else if err != nil {
		return nil, err
	}
	if secure != nil {
		listener = tls.NewListener(listener, secure)
	} else if host, _, _ := net.SplitHostPort(config.Address); !isLoopback(host) && len(known) > 0 {
		config.Options.Logger.Warn("passwords cross the network as plain text: give --tls-cert and --tls-key")
	}
	return &Listener{listener, config}, nil
}

// url returns the server's address with the scheme ws or http, or its form with TLS.
func (l *Listener) url(scheme string) string {
	if l.config.Certificate != "" {
		scheme += "s"
	}
	return scheme + "://" + l.Addr().String()
}

// Serve answers until ctx ends or a signal comes. Running requests then have the grace period to finish, which
// a second signal cuts short. When it returns, no transaction is open.
func (l *Listener) Serve(ctx context.Context, db *wend.DB) (err error) {
	log := l.config.Options.Logger
	handler := server.New(db, l.config.Options)
	web := &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       time.Minute, // a query sets its own
		WriteTimeout:      time.Minute,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    64 << 10,
		ErrorLog:          slog.NewLogLogger(log.Handler(), slog.LevelDebug),
	}
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	defer signal.Stop(signals)
	failed := make(chan error, 1)
	go func() { failed <- web.Serve(l.Listener) }()
	g := database.Current(db)
	log.Info("serving", "url", l.url("ws")+"/gremlin", "explorer", l.url("http")+"/", "nodes", g.NodeCount(), "edges", g.EdgeCount())
	select {
	case err = <-failed:
	case <-signals:
	case <-ctx.Done():
	}

	log.Info("stopping")
	grace, cancel := context.WithTimeout(context.Background(), cmp.Or(l.config.Grace, DefaultGrace))
	defer cancel()
	go func() {
		select {
		case <-signals:
			cancel()
		case <-grace.Done():
		}
	}()
	if handler.Shutdown(grace) != nil {
		log.Warn("requests that were still running were cancelled, and their writes rolled back")
	}
	// Only the last bytes of responses are left to send.
	flush, cancelFlush := context.WithTimeout(context.Background(), time.Second)
	defer cancelFlush()
	if web.Shutdown(flush) != nil {
		web.Close()
	}
	return err
}
