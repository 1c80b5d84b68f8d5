// Package cluster runs nats-servers with JetStream in the calling process, on loopback, for tests and benchmarks.
// The system chooses every port. Each connection passes a [Link], which keeps its address through a restart.
package cluster

import (
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

const (
	loopback = "127.0.0.1"
	deadline = 2 * time.Minute
)

// Options configure a cluster.
type Options struct {
	Dir     string // for the servers' data
	Servers int    // one runs without clustering
	// Direct has the servers reach each other without links, as a benchmark needs. They cannot be restarted then.
	Direct    bool
	Configure func(*server.Options) // may be nil
}

// A Cluster is for one goroutine at a time.
type Cluster struct {
	options Options
	servers []*server.Server // nil where stopped
	routes  map[[2]int]*Link // from one server to another
	doors   [][]*Link        // for the clients of each server
	nowhere *Link            // what servers advertise to each other, so that they find no way around their links
}

// Start returns once the cluster can create a stream on all its servers.
func Start(options Options) (*Cluster, error) {
	n := options.Servers
	c := &Cluster{options: options, servers: make([]*server.Server, n), routes: map[[2]int]*Link{}, doors: make([][]*Link, n), nowhere: newLink()}
	for from := range n {
		for to := range n {
			if from != to {
				c.routes[[2]int{from, to}] = newLink()
			}
		}
	}
	var err error
	for i := 0; i < n && err == nil; i++ {
		err = c.Restart(i)
	}
	if err == nil && n > 1 {
		err = await("a leader with all its peers", func() bool {
			for _, s := range c.servers {
				if s.JetStreamIsLeader() && len(s.JetStreamClusterPeers()) == n {
					return true
				}
			}
			return false
		})
	}
	if err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

func await(what string, holds func() bool) error {
	for start := time.Now(); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Since(start) > deadline {
			return fmt.Errorf("gave up waiting for %s", what)
		}
	}
	return nil
}

// Restart starts a server that is stopped, with the data that it had.
func (c *Cluster) Restart(i int) error {
	name := fmt.Sprint("server", i)
	options := &server.Options{
		ServerName: name, Host: loopback, Port: server.RANDOM_PORT, NoLog: true, NoSigs: true,
		JetStream: true, StoreDir: filepath.Join(c.options.Dir, name),
	}
	if len(c.servers) > 1 {
		options.Cluster = server.ClusterOpts{Name: "wend", Host: loopback, Port: server.RANDOM_PORT, NoAdvertise: true}
		c.addRoutes(i, options)
	}
	if c.options.Configure != nil {
		c.options.Configure(options)
	}
	s, err := server.NewServer(options)
	if err != nil {
		return err
	}
	s.Start()
	c.servers[i] = s
	if !s.ReadyForConnections(deadline) {
		return errors.New(name + " did not start")
	}
	for _, door := range c.doors[i] {
		door.lead(s.Addr().String())
	}
	for pair, route := range c.routes {
		if pair[1] == i && !c.options.Direct {
			route.lead(s.ClusterAddr().String())
		}
	}
	c.Rejoin(i)
	return nil
}

func (c *Cluster) addRoutes(from int, options *server.Options) {
	if !c.options.Direct {
		options.Cluster.Advertise = c.nowhere.Address()
	}
	for to, s := range c.servers {
		if to == from {
			continue
		}
		address := c.routes[[2]int{from, to}].Address()
		if c.options.Direct && s != nil {
			address = s.ClusterAddr().String()
		}
		options.Routes = append(options.Routes, &url.URL{Scheme: "nats-route", Host: address})
	}
}

func (c *Cluster) setRoutes(i int, state State) {
	for pair, route := range c.routes {
		if pair[0] == i || pair[1] == i {
			route.Set(state)
		}
	}
}

// Isolate cuts a server off from the others. Its clients still reach it.
func (c *Cluster) Isolate(i int) { c.setRoutes(i, Cut) }

// Rejoin undoes Isolate.
func (c *Cluster) Rejoin(i int) { c.setRoutes(i, Open) }

// Kill stops a server without a word to the others or to its clients.
func (c *Cluster) Kill(i int) {
	c.Isolate(i)
	c.Stop(i)
}

// Stop shuts a server down in good order.
func (c *Cluster) Stop(i int) {
	for _, door := range c.doors[i] {
		door.lead("")
	}
	if s := c.servers[i]; s != nil {
		s.Shutdown()
		s.WaitForShutdown()
	}
	for pair, route := range c.routes {
		if pair[1] == i {
			route.lead("")
		}
	}
	c.servers[i] = nil
}

// Leader waits until a server leads a stream, and returns its number.
func (c *Cluster) Leader(stream string) (leader int, err error) {
	err = await("a leader of "+stream, func() bool {
		for i, s := range c.servers {
			if s != nil && s.JetStreamIsStreamLeader(server.DEFAULT_GLOBAL_ACCOUNT, stream) {
				leader = i
				return true
			}
		}
		return false
	})
	return leader, err
}

// Address returns where a running server itself takes clients.
func (c *Cluster) Address(i int) string { return c.servers[i].Addr().String() }

// An Access is one client's links to servers.
type Access []*Link

// Access returns new links to these servers, or without any, to all.
func (c *Cluster) Access(servers ...int) (access Access) {
	if len(servers) == 0 {
		for i := range c.servers {
			servers = append(servers, i)
		}
	}
	for _, i := range servers {
		door := newLink()
		if c.servers[i] != nil {
			door.lead(c.Address(i))
		}
		c.doors[i], access = append(c.doors[i], door), append(access, door)
	}
	return access
}

// Hosts lists the addresses, as in a URL.
func (a Access) Hosts() string {
	var hosts []string
	for _, link := range a {
		hosts = append(hosts, link.Address())
	}
	return strings.Join(hosts, ",")
}

// Set sets each link.
func (a Access) Set(state State) {
	for _, link := range a {
		link.Set(state)
	}
}

// Close stops all servers and links.
func (c *Cluster) Close() {
	for i := range c.servers {
		c.Stop(i)
		for _, door := range c.doors[i] {
			door.close()
		}
	}
	for _, route := range c.routes {
		route.close()
	}
	c.nowhere.close()
}

// Applied reports whether every running server has stored a stream up to a sequence.
func (c *Cluster) Applied(stream string, sequence uint64) bool {
	for _, s := range c.servers {
		if s != nil && lastSequence(s, stream) < sequence {
			return false
		}
	}
	return true
}

func lastSequence(s *server.Server, stream string) uint64 {
	info, err := s.Jsz(&server.JSzOptions{Accounts: true, Streams: true})
	if err != nil {
		return 0
	}
	for _, account := range info.AccountDetails {
		for _, detail := range account.Streams {
			if detail.Name == stream {
				return detail.State.LastSeq
			}
		}
	}
	return 0
}
