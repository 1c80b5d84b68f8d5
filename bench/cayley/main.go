// Cayley runs the benchmark's workloads on Cayley's memory store. The harness builds and starts it,
// and its package internal/peer describes the protocol.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"runtime"
	"time"
)

type request struct {
	Workload string
	Runs     int
	Values   []string
}

type reply struct {
	Nanoseconds time.Duration `json:"nanoseconds"`
	Rows        []string      `json:"rows"`
	Error       string        `json:"error,omitempty"`
}

func main() {
	if len(os.Args) != 4 {
		log.Fatal("usage: cayley GRAPH FOLDER SCRATCH")
	}
	s := &store{ctx: context.Background(), folder: os.Args[2]}
	requests, replies := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	for r := (request{}); requests.Decode(&r) == nil; r = (request{}) {
		if err := replies.Encode(s.answer(r)); err != nil {
			log.Fatal(err)
		}
	}
}

func (s *store) answer(r request) (out reply) {
	run := workloads[r.Workload]
	if ask := pointQueries[r.Workload]; ask != nil {
		run = func(s *store) (rows []string) {
			for _, value := range r.Values {
				rows = append(rows, ask(s, value)...)
			}
			return rows
		}
	}
	if run == nil {
		return reply{Error: fmt.Sprintf("no workload is named %q", r.Workload)}
	}
	start := time.Now()
	for i := 0; i < r.Runs && s.err == nil; i++ {
		out.Rows = run(s)
	}
	out.Nanoseconds = time.Since(start)
	if s.err != nil {
		out.Error, s.err = s.err.Error(), nil
	}
	if r.Workload == "load" {
		runtime.GC() // now, and not in the background while wend is being timed
	}
	return out
}
