package server_test

import (
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"

	"github.com/wendgraph/wend/internal/wire"
	"github.com/wendgraph/wend/server"
)

const (
	commit   = "g.tx('commit')"
	rollback = "g.tx('rollback')"
	count    = "g.V().count()"
)

func TestTransactionIsIsolatedUntilItCommits(t *testing.T) {
	f := start(t, server.Options{})
	tx, other := f.begin(), f.dial()
	assert.Equal(t, "[0]", tx.ask(count))
	assert.Equal(t, "[]", other.ask("g.addV().discard()"), "a transaction that has only read blocks no writer")
	assert.Equal(t, "[0]", tx.ask(count), "it keeps its snapshot")
	assert.Equal(t, "[]", tx.ask(commit))

	tx.ask("g.addV()")
	assert.Equal(t, "[2] [1]", tx.ask(count)+" "+other.ask(count))
	assert.Equal(t, "[]", tx.ask(commit))
	tx.ask("g.addV()")
	assert.Equal(t, "[]", tx.ask(rollback))
	assert.Equal(t, "[2] [2]", tx.ask(count)+" "+other.ask(count))
}

func TestFirstWriteChecksWhatWasRead(t *testing.T) {
	for _, test := range []struct {
		read, meanwhile string
		conflicts       bool
	}{
		{"g.V(1).values('name')", "g.V(1).property('name', 'Al')", true},
		{"g.V(1).values('name')", "g.V(2).property('name', 'Al')", false},
		{"g.V(1)", "g.V(1).property('age', 36)", true}, // the vertex came with its properties
		{"g.V().has('name', 'Cy')", "g.addV().property('name', 'Cy')", true},
		{"g.V().has('name', 'Cy')", "g.addV().property('name', 'Di')", false},
		{"g.V(1).has('name', 'Ada').fail('taken')", "g.V(1).drop()", true}, // an error is something read too
		{"g.V().outt()", "g.addV()", false},
	} {
		f := start(t, server.Options{})
		tx, other := f.begin(), f.dial()
		other.ask(addAdaAndBo)
		tx.ask(test.read)
		other.ask(test.meanwhile)
		first, second, end := tx.ask("g.addV('new').discard()"), tx.ask("g.addV('new').discard()"), tx.ask(commit)
		want, kept := "[]", "[2]"
		if test.conflicts {
			want, kept = "596 another transaction has changed what this one read: roll the transaction back and run it again", "[0]"
		}
		assert.Equal(t, []string{want, want, want, kept}, []string{first, second, end, tx.ask("g.V().hasLabel('new').count()")}, "%v", test)
	}
}

func TestConcurrentTransactionsLoseNoUpdate(t *testing.T) {
	const clients, each = 4, 10
	f := start(t, server.Options{})
	f.dial().ask("g.addV().property(T.id, 1).property('n', 0)")
	var all sync.WaitGroup
	for range clients {
		tx := f.begin()
		all.Go(func() {
			for done, tries := 0, 0; done < each && assert.Less(t, tries, clients*each); tries++ {
				next := tx.do(bytecode(t, "g.V(1).values('n').math('_ + 1').asNumber(GType.INT)")).rows[0]
				tx.ask("g.V(1).property('n', " + next.String() + ")")
				if status := tx.do(bytecode(t, commit)).Status; status == wire.StatusNoContent {
					done++
				} else {
					assert.Equal(t, wire.StatusRetry, status)
				}
			}
		})
	}
	all.Wait()
	assert.Equal(t, "[40]", f.dial().ask("g.V(1).values('n')"))
}

func TestFailedRequestInTransaction(t *testing.T) {
	tx := start(t, server.Options{}).begin()
	tx.ask("g.addV().property(T.id, 1)")
	assert.Contains(t, tx.ask("g.inject(1).fail('no')"), "595")
	assert.Contains(t, tx.ask("g.addV().property(T.id, 1)"), "500")
	assert.Equal(t, "[] [1]", tx.ask(commit)+" "+tx.ask(count), "a request that wrote nothing leaves the earlier writes")

	tx.ask("g.addV()")
	assert.Contains(t, tx.ask("g.addV().fail('no')"), "595")
	assert.Contains(t, tx.ask("g.addV()"), "500 none of the transaction's writes were kept")
	assert.Contains(t, tx.ask(commit), "500 none of the transaction's writes were kept")
	assert.Equal(t, "[1]", tx.ask(count))
}

func TestAbandonedTransactionFreesTheWriter(t *testing.T) {
	for name, test := range map[string]struct {
		limits  server.Limits
		abandon func(tx *client)
		then    string
	}{
		"idle":   {server.Limits{TransactionIdle: 20 * time.Millisecond}, func(*client) {}, "596 the transaction was idle for 20ms"},
		"long":   {server.Limits{TransactionTime: 200 * time.Millisecond}, func(tx *client) { tx.ask(forever) }, "598 the transaction kept other writers waiting"},
		"closed": {server.Limits{TransactionIdle: time.Hour}, func(tx *client) { tx.do(&wire.Request{ID: uuid.New(), Op: wire.OpClose}) }, "[]"},
		"gone":   {server.Limits{TransactionIdle: time.Hour}, func(tx *client) { tx.send(script(forever)); tx.hangUp() }, ""},
	} {
		f := start(t, server.Options{Limits: test.limits})
		tx := f.begin()
		tx.ask("g.addV('lost')")
		test.abandon(tx)
		assert.Equal(t, "[kept]", f.dial().ask("g.addV('kept').V().label()"), name)
		if test.then != "" {
			got := tx.ask(commit)
			assert.True(t, strings.HasPrefix(got, test.then), "%s: %s", name, got)
			assert.Equal(t, "[kept]", tx.ask("g.V().label()"), name)
		}
	}
}

func TestRequestsOfSessionRunInOrder(t *testing.T) {
	f := start(t, server.Options{})
	tx := f.begin()
	tx.send(script("g.inject(1).repeat(constant(1)).times(100000).addV().iterate()"))
	tx.send(bytecode(t, commit))
	tx.send(script("g.addV().iterate()"))
	tx.send(bytecode(t, rollback))
	for range 4 {
		assert.Equal(t, "[]", tx.result().String())
	}
	assert.Equal(t, "[1]", f.dial().ask(count))
}

func TestManagedSessionCommitsEachRequest(t *testing.T) {
	f := start(t, server.Options{})
	q := script("g.addV()")
	q.ManageTransaction = true
	f.begin().do(q)
	assert.Equal(t, "[1]", f.dial().ask(count))
}
