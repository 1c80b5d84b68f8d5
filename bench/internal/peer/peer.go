// Package peer runs other databases in child processes, which can be ended at a time limit.
//
// A child gets the name of a graph, the folder of its CSV files and a scratch folder as arguments. For each line
// {"workload":"A1","runs":8} on its standard input, it does that many runs and writes one line:
// {"nanoseconds":1234,"rows":["ABQ"]}, with the time of all the runs and the rows of the last, or {"error":"why"}.
// If the line has "values":["AUS","FRA"], a run asks about each in turn, and has the rows of all.
// The workload "load" loads the graph afresh, and its rows are the numbers of nodes and edges.
package peer

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"time"
)

// Load is the workload that loads the graph.
const Load = "load"

// ErrTooSlow means that a run, or loading the graph for it, was ended at the time limit.
var ErrTooSlow = errors.New("over the time limit")

// A Session is a peer with one graph. It starts its process and loads the graph when it needs to.
type Session struct {
	command []string
	limit   time.Duration

	process *exec.Cmd
	input   io.WriteCloser
	output  *bufio.Reader
	loaded  bool
	loadErr error
}

// NewSession returns a session of a program, whose command [Prepare] gave.
func NewSession(program []string, graph, folder, scratch string, limit time.Duration) *Session {
	return &Session{command: slices.Concat(program, []string{graph, folder, scratch}), limit: limit}
}

type request struct {
	Workload string   `json:"workload"`
	Runs     int      `json:"runs"`
	Values   []string `json:"values,omitempty"`
}

// A Reply is the outcome of some runs.
type Reply struct {
	Nanoseconds time.Duration
	Rows        []string
	Error       string
}

// Ready loads the graph, unless the process has it. After one failure to load, it does not try again.
func (s *Session) Ready(ctx context.Context) error {
	if !s.loaded && s.loadErr == nil {
		_, _ = s.Run(ctx, Load, 1) // it keeps its error
	}
	return s.loadErr
}

// Run has the peer run a workload a number of times. Any other than [Load] needs [Session.Ready] first.
func (s *Session) Run(ctx context.Context, workload string, runs int, values ...string) (Reply, error) {
	reply, err := s.exchange(ctx, request{workload, runs, values})
	if err != nil {
		s.Close()
	}
	if workload == Load {
		s.loaded = err == nil
		if err != nil {
			s.loadErr = fmt.Errorf("loading: %w", err)
		}
	}
	return reply, err
}

func (s *Session) exchange(ctx context.Context, r request) (reply Reply, err error) {
	if s.process == nil {
		if err := s.start(); err != nil {
			return reply, err
		}
	}
	ctx, cancel := context.WithTimeoutCause(ctx, s.limit, fmt.Errorf("%w of %v", ErrTooSlow, s.limit))
	defer cancel()
	process := s.process.Process
	spare := context.AfterFunc(ctx, func() { _ = process.Kill() })
	var line []byte
	err = json.NewEncoder(s.input).Encode(r)
	if err == nil {
		line, err = s.output.ReadBytes('\n')
	}
	if !spare() {
		return reply, context.Cause(ctx)
	}
	if err != nil {
		return reply, fmt.Errorf("the process ended without an answer: %w", err)
	}
	err = json.Unmarshal(line, &reply)
	if err == nil && reply.Error != "" {
		err = errors.New(reply.Error)
	}
	return reply, err
}

func (s *Session) start() error {
	process := exec.Command(s.command[0], s.command[1:]...)
	process.Stderr = os.Stderr
	input, err := process.StdinPipe()
	if err != nil {
		return err
	}
	output, err := process.StdoutPipe()
	if err != nil {
		return err
	}
	if err := process.Start(); err != nil {
		return err
	}
	s.process, s.input, s.output = process, input, bufio.NewReader(output)
	return nil
}

// Close ends the process, if there is one.
func (s *Session) Close() {
	if s.process != nil {
		_ = s.process.Process.Kill()
		_ = s.process.Wait()
	}
	s.process, s.loaded = nil, false
}
