package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/wire"
)

const people = 10_000

func name(person int) string { return "p" + strconv.Itoa(person) }
func age(person int) int     { return person % 80 }

// makeDatabase writes a database in which each person has an indexed name and an age, and knows the next.
func (b *bench) makeDatabase(ctx context.Context, file string, size int) (string, error) {
	path := filepath.Join(b.scratch, file)
	db, err := wend.Open(path)
	if err != nil {
		return "", err
	}
	err = db.Update(ctx, func(tx *wend.Tx) error {
		nodes := make([]graph.Node, size)
		for i := range nodes {
			nodes[i], err = tx.Graph().AddNode(graph.NodeSpec{ID: graph.Int64(int64(i)), Labels: []string{"person"}, Props: []graph.Pair{
				{Key: graph.String("name"), Value: graph.String(name(i))}, {Key: graph.String("age"), Value: graph.Int32(int32(age(i)))},
			}})
			if err != nil {
				return err
			}
		}
		for i, node := range nodes {
			if _, err := tx.Graph().Connect(node, "knows", nodes[(i+1)%size]); err != nil {
				return err
			}
		}
		return tx.Graph().CreateIndex(graph.String("name"))
	})
	return path, errors.Join(err, db.Close())
}

// servePeople starts a server on a new database, and connects to it.
func (b *bench) servePeople(ctx context.Context, file string, size int) (*process, *client, error) {
	path, err := b.makeDatabase(ctx, file, size)
	if err != nil {
		return nil, nil, err
	}
	p, err := b.startWend(ctx, "--db", path)
	if err != nil {
		return nil, nil, err
	}
	c, err := p.dial(ctx)
	if err != nil {
		p.kill()
	}
	return p, c, err
}

func percentile(times []time.Duration, percent int) time.Duration {
	slices.Sort(times)
	return times[(len(times)-1)*percent/100]
}

// roundTrips times one request after another, each about a person drawn anew. The kinds take turns in rounds,
// so that a change in the machine's speed meets them alike. The client's own encoding and checking are not timed.
func (b *bench) roundTrips(ctx context.Context) error {
	p, c, err := b.servePeople(ctx, "trip.wend", people)
	if err != nil {
		return err
	}
	defer p.kill()
	self, err := os.Executable()
	if err != nil {
		return err
	}
	echo, err := startProcess(ctx, self, "-echo")
	if err != nil {
		return err
	}
	defer echo.kill()
	echoed, err := echo.dial(ctx)
	if err != nil {
		return err
	}

	byName := func(person int) []byte { return bytecode(g.V().Has("person", "name", name(person)).Values("age")) }
	kinds := []struct {
		name    string
		client  *client
		request func(person int) []byte
		times   []time.Duration
	}{
		{name: "echo", client: echoed, request: byName},
		{name: "bytecode, by an indexed name", client: c, request: byName},
		{name: "bytecode, by ID", client: c, request: func(person int) []byte { return bytecode(g.V(person).Values("age")) }},
		{name: "script with a binding", client: c, request: func(person int) []byte {
			return script("g.V().has('person','name',who).values('age')", map[string]graph.Value{"who": graph.String(name(person))})
		}},
	}
	const round = 500
	for range max(b.trips/round, 1) {
		for i := range kinds {
			kind := &kinds[i]
			for range round {
				person := rand.N(people)
				request := kind.request(person)
				start := time.Now()
				err := kind.client.exchange(request)
				kind.times = append(kind.times, time.Since(start))
				if err == nil && kind.client == c {
					err = c.expect(age(person))
				}
				if err != nil {
					return fmt.Errorf("%s: %w", kind.name, err)
				}
			}
		}
	}
	floor := percentile(kinds[0].times, 50)
	for _, kind := range kinds {
		median := percentile(kind.times, 50)
		fmt.Printf("trip    %-30s median %v, 99th percentile %v, %.2f times the echo\n",
			kind.name, median, percentile(kind.times, 99), float64(median)/float64(floor))
	}
	return nil
}

// mixedRequest is a lookup seven times in ten, two hops once, an update once, and once a node that is added and
// dropped. So the graph keeps its size, and the heap should too.
func mixedRequest(c *client, connection int) error {
	person := rand.N(people)
	switch rand.N(10) {
	case 0:
		return c.ask(g.V(person).Property("visitor", connection).Values("visitor"), connection)
	case 1:
		id := people + connection
		if err := c.ask(g.AddV("visit").Property(gremlin.ID, id).AddE("of").To(g.V(person)).Count(), 1); err != nil {
			return err
		}
		return c.ask(g.V(id).SideEffect(g.Drop()).Count(), 1)
	case 2:
		return c.ask(g.V(person).Out("knows").Out("knows").Values("age"), age((person+2)%people))
	}
	return c.ask(g.V().Has("person", "name", name(person)).Values("age"), age(person))
}

// load has each connection send its next request as soon as it has an answer, to a database on disk.
func (b *bench) load(ctx context.Context) error {
	p, _, err := b.servePeople(ctx, "load.wend", people)
	if err != nil {
		return err
	}
	defer p.kill()
	clients := make([]*client, b.connections)
	for i := range clients {
		if clients[i], err = p.dial(ctx); err != nil {
			return err
		}
	}
	end := time.Now().Add(b.loadTime)
	times, failures := make([][]time.Duration, len(clients)), make([]error, len(clients)+1)
	var all sync.WaitGroup
	for i, c := range clients {
		all.Go(func() {
			for start := time.Now(); start.Before(end) && failures[i] == nil; start = time.Now() {
				failures[i] = mixedRequest(c, i)
				times[i] = append(times[i], time.Since(start))
			}
		})
	}
	heaps := make([]float64, 6)
	for i := 0; i < len(heaps) && err == nil; i++ {
		time.Sleep(b.loadTime / time.Duration(len(heaps)))
		heaps[i], err = p.heap()
	}
	all.Wait()
	failures = slices.DeleteFunc(append(failures, err), func(err error) bool { return err == nil })
	each := slices.Concat(times...)
	fmt.Printf("load    %d connections for %v: %.0f operations a second, median %v, 99th percentile %v, %d errors\n",
		len(clients), b.loadTime, float64(len(each))/b.loadTime.Seconds(), percentile(each, 50), percentile(each, 99), len(failures))
	fmt.Printf("load    the heap's goal after each sixth of that, in MiB: %.0f\n", heaps)
	return errors.Join(failures[:min(len(failures), 3)]...)
}

// stream reads every node with its props, and stops for a while half way, as a slow client would.
func (b *bench) stream(ctx context.Context) error {
	p, c, err := b.servePeople(ctx, "stream.wend", b.rows)
	if err != nil {
		return err
	}
	defer p.kill()
	const pause = time.Second
	var heaps []float64
	var heapErr error
	sample := func() {
		heap, err := p.heap()
		heaps, heapErr = append(heaps, heap), errors.Join(heapErr, err)
	}
	sample()
	start, rows := time.Now(), 0
	if err := c.exchange(bytecode(g.V().ValueMap(true))); err != nil {
		return err
	}
	first := time.Since(start)
	err = c.rows(func(wire.Row) {
		rows++
		if rows == b.rows/2 {
			time.Sleep(pause)
		}
		if rows%max(b.rows/10, 1) == 0 {
			sample()
		}
	})
	if err == nil && rows != b.rows {
		err = fmt.Errorf("%d rows came, not %d", rows, b.rows)
	}
	fmt.Printf("stream  %d rows in %v, the first after %v; the heap's goal was %.0f MiB before and at most %.0f MiB during\n",
		rows, (time.Since(start) - pause).Round(time.Millisecond), first, heaps[0], slices.Max(heaps))
	return errors.Join(err, heapErr)
}

// kill has several connections add nodes, kills the server at a random moment, and looks for each node that was
// acknowledged in the server that starts next.
func (b *bench) kill(ctx context.Context) error {
	path := filepath.Join(b.scratch, "kill.wend")
	var acknowledged []int64
	var lastID atomic.Int64
	for round := 0; round <= b.kills; round++ {
		p, err := b.startWend(ctx, "--db", path)
		if err != nil {
			return err
		}
		c, err := p.dial(ctx)
		if err == nil && round > 0 {
			err = c.ask(g.V(acknowledged).Count(), len(acknowledged))
		}
		if err != nil || round == b.kills {
			p.kill()
			if err != nil {
				return fmt.Errorf("after %d kills: %w", round, err)
			}
			break
		}
		added, err := writeUntilKilled(ctx, p, &lastID)
		if err != nil {
			return err
		}
		acknowledged = append(acknowledged, added...)
	}
	fmt.Printf("kill    all %d acknowledged writes are there after %d kills\n", len(acknowledged), b.kills)
	return nil
}

func writeUntilKilled(ctx context.Context, p *process, lastID *atomic.Int64) ([]int64, error) {
	added := make([][]int64, 16)
	var all sync.WaitGroup
	for i := range added {
		c, err := p.dial(ctx)
		if err != nil {
			p.kill()
			return nil, err
		}
		all.Go(func() {
			for id := lastID.Add(1); c.ask(g.AddV().Property(gremlin.ID, id).Count(), 1) == nil; id = lastID.Add(1) {
				added[i] = append(added[i], id)
			}
		})
	}
	time.Sleep(100*time.Millisecond + rand.N(200*time.Millisecond))
	p.kill()
	all.Wait()
	if ids := slices.Concat(added...); len(ids) > 0 {
		return ids, nil
	}
	return nil, errors.New("no write was acknowledged before the kill")
}
