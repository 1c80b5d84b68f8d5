package steps_test

import (
	"strings"
	"testing"

	"github.com/wendgraph/wend/graph"
)

func TestPartitions(t *testing.T) {
	in := func(settings string) string {
		return "g.withStrategies(new PartitionStrategy(partitionKey: 'p', " + settings + "))"
	}
	sources := strings.NewReplacer(
		"$a", in("writePartition: 'a', readPartitions: ['a']"),
		"$b", in("writePartition: 'b', readPartitions: ['a']"),
		"$r", in("readPartitions: 'b'"),
		"$m", in("writePartition: 'm', readPartitions: ['m'], includeMetaProperties: true"),
		"$n", in("writePartition: 'n', readPartitions: ['m', 'n'], includeMetaProperties: true"),
	)
	play(t, graph.New(), sources.Replace(`
		$a.addV().property('n', 1).valueMap() => {n=[1], p=[a]}
		$b.mergeV([n: 1]).valueMap() => {n=[1], p=[b]}
		$b.mergeV([n: 1]).option(onMatch, [p: 'a']).values('p') => b
		$r.mergeV([n: 1]).id() => 2
		$b.V().addE('e').to(constant(2)).property('p', 'z').valueMap() => {p=b}
		$a.V().union(out(), outE(), adjacent(), V()).id() => 1
		$r.E().bothV().id() => 2
		$a.V().breadthFirst() !! PartitionStrategy
		$m.addV().property('k', 1).addE('e').property('w', 1).values('w') => 1
		$n.V().property(list, 'k', 2).values('k') => 1, 2
		$m.V().values('k') => 1
		$m.V().valueMap() => {k=[1]}
		g.withStrategies(new PartitionStrategy(readPartitions: ['a'])).V() !! partitionKey`))
}
