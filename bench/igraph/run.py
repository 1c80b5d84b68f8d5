"""Runs the algorithm workloads on igraph, as a peer of the benchmark. Package peer describes the protocol.

Only the algorithm is timed. Its graph, directed, undirected or simple, is built when the files are loaded.
"""
import csv
import json
import math
import os
import random
import sys
import time

import igraph


class Graphs:
    """The forms of one graph. Nodes are numbered in the order of the file. Of graph A only the routes count."""

    def __init__(self, name, folder):
        with open(os.path.join(folder, "nodes.csv"), newline="", encoding="utf-8") as file:
            numbers = {row["~id"]: number for number, row in enumerate(csv.DictReader(file))}
        with open(os.path.join(folder, "edges.csv"), newline="", encoding="utf-8") as file:
            rows = (row for row in csv.DictReader(file) if name != "A" or row["~label"] == "route")
            edges = [(numbers[row["~from"]], numbers[row["~to"]]) for row in rows]
        self.directed = igraph.Graph(n=len(numbers), edges=edges, directed=True)
        self.undirected = self.directed.as_undirected(mode="each")
        self.simple = self.undirected.copy().simplify()


def leiden(graphs):
    random.seed(1)
    return graphs.undirected.community_leiden(objective_function="modularity", n_iterations=2)


def checksum(values):
    """Weighs each finite value by its place, so that a value at the wrong node shows."""
    return math.fsum(value * (1 + place % 97) for place, value in enumerate(values) if math.isfinite(value))


def of_groups(clustering):
    numbers = {}
    return checksum(numbers.setdefault(group, len(numbers)) for group in clustering.membership)


def modularity(clustering):
    return clustering.graph.modularity(clustering.membership)


# For each workload: what is timed, and the number that stands for its result.
WORKLOADS = {
    "algo/pageRank": (lambda g: g.directed.pagerank(damping=0.85), checksum),
    "algo/components": (lambda g: g.directed.connected_components(mode="weak"), of_groups),
    "algo/strongComponents": (lambda g: g.directed.connected_components(mode="strong"), of_groups),
    "algo/distances": (lambda g: g.directed.distances(source=0, mode="out")[0], checksum),
    "algo/clustering": (lambda g: g.simple.transitivity_local_undirected(mode="zero"), checksum),
    "algo/coreNumber": (lambda g: g.simple.coreness(), checksum),
    "algo/communities": (leiden, modularity),
    "algo/communities/A": (leiden, modularity),
    "algo/betweenness/A": (lambda g: g.directed.betweenness(directed=True), checksum),
}


def main():
    name, folder = sys.argv[1:3]
    graphs = None
    for line in sys.stdin:
        request = json.loads(line)
        start = time.perf_counter_ns()
        if request["workload"] == "load":
            graphs = Graphs(name, folder)
            elapsed = time.perf_counter_ns() - start
            rows = [graphs.directed.vcount(), graphs.directed.ecount()]
        else:
            run, summarize = WORKLOADS[request["workload"]]
            for _ in range(request["runs"]):
                result = run(graphs)
            elapsed = time.perf_counter_ns() - start
            rows = [summarize(result)]
        print(json.dumps({"nanoseconds": elapsed, "rows": [repr(row) for row in rows]}), flush=True)


if __name__ == "__main__":
    main()
