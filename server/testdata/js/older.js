// Usage: node older.js ws://127.0.0.1:PORT/gremlin MEDIA-TYPE
// What the driver of TinkerPop 3.7 sends or reads differently from that of 3.8. The graph must be empty.
'use strict';
const { deepStrictEqual: same } = require('assert');
const { driver, process: gp } = require('gremlin-3.7');
const { PartitionStrategy, SubgraphStrategy } = require('gremlin-3.7/lib/process/traversal-strategy');
const { CardinalityValue } = require('gremlin-3.7/lib/process/graph-traversal');
const { statics: __, scope, merge } = gp;

async function main(url, mimeType) {
  const connection = new driver.DriverRemoteConnection(url, { mimeType });
  const g = gp.AnonymousTraversalSource.traversal().withRemote(connection);
  const born = new Date(1700000000123);

  same(await g.addV('person').property('name', 'Ada').property('born', born).iterate().then(() => g.V().count().toList()), [1]);
  same(await g.V().values('born').toList(), [born]);
  same(await g.V().store('x').by('name').cap('x').unfold().toList(), ['Ada']);
  same(await g.V().aggregate(scope.local, 'x').by('name').cap('x').unfold().toList(), ['Ada']);
  same(await g.withStrategies(new SubgraphStrategy({ vertices: __.hasNot('name') })).V().toList(), []);
  same(await g.withStrategies(new PartitionStrategy({ partitionKey: 'name', readPartitions: ['Ada'] })).V().count().toList(), [1]);
  const nickname = new Map([['name', CardinalityValue.list('Countess')]]);
  same(await g.mergeV(new Map()).option(merge.onMatch, nickname).values('name').toList(), ['Ada', 'Countess']);

  const tx = g.tx();
  await tx.begin().addV('kept').iterate();
  await tx.commit();
  same(await g.V().count().toList(), [2]);
  await connection.close();
  console.log('passed');
}

main(...process.argv.slice(2)).catch((error) => {
  console.log(error);
  process.exit(1);
});
