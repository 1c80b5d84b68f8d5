// What the peers' programs for the LDBC workloads share: the queries, the clock and the protocol of package internal/peer.
"use strict";

const fs = require("node:fs");
const path = require("node:path");
const readline = require("node:readline");

const queries = fs.readFileSync(path.join(__dirname, "queries.jsonl"), "utf8").trim().split("\n").map(JSON.parse);

// serve answers requests. database.prepare(query) returns a function that runs the query and gives its rows.
async function serve(database) {
  const prepared = new Map();
  const answer = async ({ workload, runs, values }) => {
    if (workload === "load") {
      await database.load();
      return { nanoseconds: 0, rows: [] };
    }
    if (!prepared.has(workload)) {
      const query = queries.find((q) => q.name === workload);
      const filled = values?.map((value) => ({ ...query, params: { ...query.params, [query.drawn.param]: value } })) ?? [query];
      prepared.set(workload, await Promise.all(filled.map((one) => database.prepare(one))));
    }
    const statements = prepared.get(workload);
    const start = process.hrtime.bigint();
    let rows;
    for (let i = 0; i < runs; i++) {
      rows = [];
      for (const run of statements) rows.push(await run());
    }
    return { nanoseconds: Number(process.hrtime.bigint() - start), rows: rows.flat().map((row) => row.join("=")) };
  };
  for await (const line of readline.createInterface({ input: process.stdin })) {
    console.log(JSON.stringify(await answer(JSON.parse(line)).catch((error) => ({ error: error.message }))));
  }
}

module.exports = { serve };
