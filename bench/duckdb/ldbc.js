// Runs LSQB's counts as SQL on DuckDB, in memory. Package internal/peer describes the protocol.
"use strict";

const path = require("node:path");
const { DuckDBInstance } = require("@duckdb/node-api");
const { serve } = require("../internal/ldbc/peer.js");

const folder = process.argv[3];
const file = (name) => `'${path.join(folder, name).replaceAll("'", "''")}'`;

// Each kind of edge has a table of two integer columns. Three more tables hold joins that the queries would otherwise make.
const schema = [
  `CREATE TABLE n AS SELECT "~id"::INT i, "~label" l FROM ${file("nodes.csv")}`,
  `CREATE TABLE e AS SELECT "~from"::INT a, "~to"::INT b, "~label" t, x.l s, y.l d
    FROM ${file("edges.csv")} JOIN n x ON x.i = "~from" JOIN n y ON y.i = "~to"`,
  "CREATE TABLE knows AS SELECT a, b FROM e WHERE t = 'knows' UNION ALL SELECT b, a FROM e WHERE t = 'knows'",
  "CREATE TABLE toPost AS SELECT a, b FROM e WHERE t = 'replyOf' AND d = 'Post'",
  `CREATE TABLE home AS SELECT x.a, y.b FROM e x JOIN e y ON x.b = y.a
    WHERE x.t = 'isLocatedIn' AND x.s = 'Person' AND y.t = 'isPartOf'`,
  ...["hasMember", "containerOf", "replyOf", "hasTag", "hasType", "hasCreator", "likes", "hasInterest"].map(
    (type) => `CREATE TABLE ${type} AS SELECT a, b FROM e WHERE t = '${type}' AND (t <> 'hasTag' OR s <> 'Forum')`,
  ),
];

let connection;

serve({
  async load() {
    connection = await (await DuckDBInstance.create()).connect();
    for (const statement of schema) await connection.run(statement);
  },
  async prepare(query) {
    const statement = await connection.prepare(query.sql);
    return async () => (await statement.runAndReadAll()).getRows();
  },
});
