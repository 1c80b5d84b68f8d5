// Runs the benchmark's workloads on Kuzu, in memory. Package internal/peer describes the protocol.
"use strict";

const fs = require("node:fs");
const path = require("node:path");
const readline = require("node:readline");
const kuzu = require("kuzu");

const [graphName, folder, scratch] = process.argv.slice(2);

// Each label that the queries use has a table.
// A query is a function of id, which finds a start node's primary key by the graph's key, before the clock runs.
// A point query gets those of its values as $id.
const graphs = {
  A: {
    nodes: ["airport"],
    key: "code",
    edges: { route: ["airport", "airport"] },
    queries: {
      A1: () => "MATCH (a:airport {id: $id})-[:route]->(b) RETURN b.code",
      A2: (id) => `MATCH (a:airport {id: ${id("AUS")}})-[:route]->()-[:route]->(c) WITH DISTINCT c
        MATCH (c)-[:route]->(d) WITH DISTINCT d.id AS id RETURN count(*)`,
      A3: () => "MATCH (a:airport) RETURN a.country, count(*)",
      A4: () => "MATCH (a:airport)-[:route]->() WITH a.code AS code, count(*) AS routes ORDER BY routes DESC, code LIMIT 10 RETURN code",
      A5: (id) => `MATCH (a:airport {id: ${id("AUS")}})-[r:route* SHORTEST 1..30]->(b:airport {id: ${id("WLG")}}) RETURN length(r) + 1`,
      A6: (id) => `MATCH (a:airport {id: ${id("AUS")}})-[:route]->()-[:route]->()
        -[:route]->(:airport {id: ${id("AUS")}}) RETURN count(*)`,
      A7: () => "MATCH ()-[r:route]->() WHERE r.dist > 4000 RETURN count(*)",
    },
  },
  S: {
    nodes: ["person"],
    key: "name",
    edges: { knows: ["person", "person"], follows: ["person", "person"] },
    queries: {
      S1: () => "MATCH (:person)-[]->(b:person) WHERE b.age > 30 WITH b.id AS id LIMIT 10 RETURN count(*)",
      S2: () => "MATCH (a:person {id: 1000})-[:knows]->()-[:knows]->(c) WHERE c.age > 30 RETURN count(DISTINCT c.id)",
      S3: () => "MATCH (:person)-[:knows]->(b:person) WHERE b.age = 30 RETURN count(*)",
      // SHORTEST never comes back to its start, which the Gremlin query does: person 1 has the most edges of all.
      S4: () => "MATCH (a:person {id: 1})-[* SHORTEST 1..30]->(b:person) RETURN count(*) + 1",
      S5: () => "MATCH (a:person) WITH a.city AS city, count(*) AS people RETURN count(*)",
      S6: () => "MATCH (a:person) RETURN a.name ORDER BY a.age DESC, a.name LIMIT 10",
      S7: () => "MATCH (a:person {id: $id}) RETURN a.age",
      S8: () => "MATCH (:person)-[]->(:person)-[]->(:person) RETURN count(*)",
    },
  },
};
const graph = graphs[graphName];

const columnTypes = { string: "STRING", int: "INT32", long: "INT64", double: "DOUBLE" };
const literal = (text) => `'${text.replace(/[\\']/g, "\\$&")}'`;
const declare = (columns) => columns.map(([name, type]) => `\`${name}\` ${type}`).join(", ");
const csvOptions = `(header=true, auto_detect=false, escape='"')`;

class Database {
  constructor() {
    this.database = new kuzu.Database(":memory:");
    this.connection = new kuzu.Connection(this.database);
    this.statements = new Map();
  }

  query(text) {
    return rowsOf(this.connection.querySync(text));
  }

  prepared(workload) {
    if (!this.statements.has(workload)) {
      const statement = this.connection.prepareSync(graph.queries[workload]((value) => this.primaryKey(value)));
      if (!statement.isSuccess()) throw new Error(statement.getErrorMessage());
      this.statements.set(workload, statement);
    }
    return this.statements.get(workload);
  }

  primaryKey(value) {
    this.primaryKeys ??= new Map(this.query(`MATCH (n:${graph.nodes[0]}) RETURN n.${graph.key}, n.id`));
    return this.primaryKeys.get(value);
  }

  close() {
    this.connection.closeSync();
    this.database.closeSync();
  }
}

function rowsOf(result) {
  const rows = result.getAllSync().map(Object.values);
  result.close();
  return rows;
}

// columnsOf reads the names and types in the header of a Gremlin CSV file.
function columnsOf(file) {
  const start = Buffer.alloc(4096);
  const descriptor = fs.openSync(file);
  fs.readSync(descriptor, start);
  fs.closeSync(descriptor);
  return start.toString().split(/\r?\n/)[0].split(",").map((heading) => {
    const [name, type] = heading.replace("~", "").split(":");
    return [name, columnTypes[type] ?? (name === "label" ? "STRING" : "INT64")];
  });
}

// splitFiles writes a CSV file for each table, as Kuzu's users would have them, and returns the statements that load them.
// It is not timed.
function splitFiles() {
  const database = new Database();
  const output = fs.mkdtempSync(path.join(scratch, "kuzu-"));
  const split = (source, label, first) => {
    const all = columnsOf(path.join(folder, source));
    const rest = all.filter(([name]) => !["label", ...first].includes(name));
    const names = [...first, ...rest.map(([name]) => name)].map((name) => `\`${name}\``);
    const file = literal(path.join(output, `${label}.csv`));
    const rows = `LOAD WITH HEADERS (${declare(all)}) FROM ${literal(path.join(folder, source))} ${csvOptions}`;
    database.query(`COPY (${rows} WHERE \`label\` = '${label}' RETURN ${names}) TO ${file} (header=true)`);
    return { props: declare(rest), copy: `COPY ${label} FROM ${file} ${csvOptions}` };
  };
  const statements = [];
  for (const label of graph.nodes) {
    const { props, copy } = split("nodes.csv", label, ["id"]);
    statements.push(`CREATE NODE TABLE ${label} (id INT64 PRIMARY KEY, ${props})`, copy);
  }
  for (const [label, [from, to]] of Object.entries(graph.edges)) {
    const { props, copy } = split("edges.csv", label, ["from", "to"]);
    statements.push(`CREATE REL TABLE ${label} (FROM ${from} TO ${to}, ${props})`, copy);
  }
  database.close();
  return statements;
}

function timed(work) {
  const start = process.hrtime.bigint();
  work();
  return Number(process.hrtime.bigint() - start);
}

let loading, database;

function load(runs) {
  loading ??= splitFiles();
  let nanoseconds = 0;
  for (let run = 0; run < runs; run++) {
    database?.close();
    database = new Database();
    nanoseconds += timed(() => loading.forEach((statement) => database.query(statement)));
  }
  return { nanoseconds, rows: ["MATCH (n)", "MATCH ()-[]->()"].flatMap((match) => database.query(`${match} RETURN count(*)`)) };
}

function ask(workload, runs, values) {
  const statement = database.prepared(workload);
  const params = values?.map((value) => ({ id: database.primaryKey(value) })) ?? [{}];
  let rows;
  const nanoseconds = timed(() => {
    for (let run = 0; run < runs; run++) rows = params.flatMap((one) => rowsOf(database.connection.executeSync(statement, one)));
  });
  return { nanoseconds, rows };
}

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  try {
    const { workload, runs, values } = JSON.parse(line);
    const { nanoseconds, rows } = workload === "load" ? load(runs) : ask(workload, runs, values);
    console.log(JSON.stringify({ nanoseconds, rows: rows.map((row) => row.join("=")) }));
  } catch (error) {
    console.log(JSON.stringify({ error: error.message }));
  }
});
