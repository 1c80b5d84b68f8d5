package cluster

import (
	"net"
	"sync"
)

// A State is what a link does with the bytes that pass it.
type State int

// The states.
const (
	Open    State = iota
	Cut           // closes every connection
	Stalled       // holds all bytes back, and passes them on once it is open again
	Deaf          // as Stalled, for the server's bytes alone
)

// A Link passes connections on to a server.
type Link struct {
	listener net.Listener

	mu      sync.Mutex
	changed sync.Cond
	state   State
	target  string // empty while the server is down
	conns   map[net.Conn]bool
}

func newLink() *Link {
	listener, err := net.Listen("tcp", loopback+":0")
	if err != nil {
		panic(err) // no test can run without loopback
	}
	l := &Link{listener: listener, conns: map[net.Conn]bool{}}
	l.changed.L = &l.mu
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go l.serve(client)
		}
	}()
	return l
}

// Address returns where the link takes connections.
func (l *Link) Address() string { return l.listener.Addr().String() }

// Set changes the state.
func (l *Link) Set(state State) { l.change(func() { l.state = state }) }

func (l *Link) lead(target string) { l.change(func() { l.target = target }) }

func (l *Link) close() {
	_ = l.listener.Close()
	l.Set(Cut)
}

func (l *Link) change(set func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	set()
	if l.state == Cut || l.target == "" {
		for conn := range l.conns {
			_ = conn.Close()
		}
		clear(l.conns)
	}
	l.changed.Broadcast()
}

func (l *Link) serve(client net.Conn) {
	defer client.Close()
	l.mu.Lock()
	target := l.target
	l.mu.Unlock()
	if target == "" {
		return
	}
	server, err := net.Dial("tcp", target)
	if err != nil {
		return
	}
	l.change(func() { l.conns[client], l.conns[server] = true, true })
	go l.pass(server, client, true)
	l.pass(client, server, false)
}

func (l *Link) pass(from, to net.Conn, fromServer bool) {
	defer l.change(func() { delete(l.conns, to) })
	defer to.Close()
	buffer := make([]byte, 32<<10)
	for {
		n, readErr := from.Read(buffer)
		l.mu.Lock()
		for l.conns[to] && (l.state == Stalled || l.state == Deaf && fromServer) {
			l.changed.Wait()
		}
		l.mu.Unlock()
		if _, err := to.Write(buffer[:n]); err != nil || readErr != nil {
			return
		}
	}
}
