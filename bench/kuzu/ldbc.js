// Runs the LDBC workloads as Cypher on Kuzu, in memory. Package internal/peer describes the protocol.
"use strict";

const fs = require("node:fs");
const path = require("node:path");
const kuzu = require("kuzu");
const { serve } = require("../internal/ldbc/peer.js");

const [folder, scratch] = process.argv.slice(3);

// Labels that the queries ask for together share a table, and an edge type has one for each pair of tables.
const nodeTables = {
  Post: "Message", Comment: "Message", City: "Place", Country: "Place", Continent: "Place", Company: "Organisation", University: "Organisation",
};
const edgeTables = {
  "isLocatedIn Person": "livesIn", "isLocatedIn Message": "writtenIn", "isLocatedIn Organisation": "basedIn", "hasTag Forum": "forumTag",
};

const linesOf = (name) => fs.readFileSync(path.join(folder, name), "utf8").trimEnd().split("\n");
const cellsOf = (line) => line.match(/(?:^|,)(?:"(?:[^"]|"")*"|[^,]*)/g).map((cell) => cell.replace(/^,/, ""));
const declare = (columns) => columns.map((c) => ", " + c.replace(":long", " INT64").replace(":string", " STRING")).join("");

// split returns the definition and the rows of each table, those of nodes first.
function split() {
  const tables = new Map();
  const add = (name, definition, cells) => {
    if (!tables.has(name)) tables.set(name, { definition, rows: [] });
    tables.get(name).rows.push(cells.join(","));
  };
  const [nodeHeader, ...nodeLines] = linesOf("nodes.csv");
  const nodeProps = nodeHeader.split(",").slice(2);
  const nodes = [];
  for (const [id, label, ...props] of nodeLines.map(cellsOf)) {
    const table = nodeTables[label] ?? label;
    nodes[id] = { table, key: props[nodeProps.indexOf("id:long")] };
    add(table, `NODE TABLE ${table}(kind STRING${declare(nodeProps)}, PRIMARY KEY(id))`, [label, ...props]);
  }
  const [edgeHeader, ...edgeLines] = linesOf("edges.csv");
  const edgeProps = declare(edgeHeader.split(",").slice(4));
  for (const line of edgeLines) {
    const [, from, to, type, ...props] = line.split(",");
    const table = edgeTables[`${type} ${nodes[from].table}`] ?? type;
    add(table, `REL TABLE ${table}(FROM ${nodes[from].table} TO ${nodes[to].table}${edgeProps})`, [nodes[from].key, nodes[to].key, ...props]);
  }
  return tables;
}

let connection;

serve({
  async load() {
    connection = new kuzu.Connection(new kuzu.Database(":memory:"));
    const output = fs.mkdtempSync(path.join(scratch, "kuzu-"));
    for (const [name, { definition, rows }] of split()) {
      const file = path.join(output, `${name}.csv`);
      fs.writeFileSync(file, rows.join("\n") + "\n");
      connection.querySync("CREATE " + definition);
      connection.querySync(`COPY ${name} FROM '${file.replace(/[\\']/g, "\\$&")}' (header=false, quote='"', escape='"', auto_detect=false)`);
    }
  },
  async prepare(query) {
    // Each parameter goes in as a literal, since JavaScript's numbers cannot hold them all.
    const statement = connection.prepareSync(query.cypher.replace(/\$(\w+)/g, (_, name) => query.params[name]));
    if (!statement.isSuccess()) throw new Error(statement.getErrorMessage());
    return () => {
      const result = connection.executeSync(statement);
      const rows = result.getAllSync().map(Object.values);
      result.close();
      return rows;
    };
  },
});
