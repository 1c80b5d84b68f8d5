package transfer

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/base/slice"
)

// A state file has a line of JSON for its header, and then one for each batch that the server has answered.
type (
	header struct {
		Target      string
		Fingerprint string
		IDKey       string
		Nodes       idMode
		Edges       idMode
	}
	batchRecord struct {
		Count int
		// IDs has the IDs that the engine gave the batch's nodes, as the arguments of a step in Gremlin, which keeps their types.
		IDs string `json:",omitempty"`
	}
)

// A state is how far a copy has come.
type state struct {
	header
	done    int           // the number of elements
	nodeIDs []graph.Value // as they were read from the file
	length  int64         // of the file's whole lines
	file    *os.File
}

// readState returns nil if there is no file, or nothing in it. A last line that is cut short was not recorded.
func readState(path string) (*state, error) {
	content, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(content) == 0 {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	first, rest, isWhole := bytes.Cut(content, []byte("\n"))
	s := new(state)
	if json.Unmarshal(first, &s.header) != nil || s.Fingerprint == "" || !isWhole {
		return nil, fmt.Errorf("%s is not the record of a copy: remove it, or name another file with --state", path)
	}
	rest = rest[:bytes.LastIndexByte(rest, '\n')+1]
	s.length = int64(len(first) + 1 + len(rest))
	number := 1
	for line := range bytes.Lines(rest) {
		number++
		if err := s.readBatch(line); err != nil {
			return nil, fmt.Errorf("%s: line %d is damaged: %w", path, number, err)
		}
	}
	return s, nil
}

func (s *state) readBatch(line []byte) error {
	var batch batchRecord
	if err := json.Unmarshal(line, &batch); err != nil {
		return err
	}
	if batch.Count < 1 || batch.Count > MaxBatch {
		return fmt.Errorf("a batch cannot have %d elements", batch.Count)
	}
	s.done += batch.Count
	if batch.IDs == "" {
		return nil
	}
	p, err := gremlin.Parse(batch.IDs)
	for _, step := range p.Steps {
		for _, id := range step.Args {
			s.nodeIDs = append(s.nodeIDs, id.Value())
		}
	}
	return err
}

// open makes the file ready for more lines, and starts it if the state is new.
func (s *state) open(path string) (err error) {
	s.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	err = s.file.Truncate(s.length)
	if err == nil {
		_, err = s.file.Seek(s.length, io.SeekStart)
	}
	if err == nil && s.length == 0 {
		err = s.append(s.header)
	}
	if err != nil {
		_ = s.file.Close()
	}
	return err
}

// record notes a batch that the server has answered.
func (s *state) record(count int, nodeIDs []graph.Value) error {
	batch := batchRecord{Count: count}
	if len(nodeIDs) > 0 {
		step := gremlin.Step{Name: "V", Args: slice.Map(nodeIDs, gremlin.ValueArg)}
		batch.IDs = gremlin.Program{Steps: []gremlin.Step{step}}.String()
	}
	s.done += count
	return s.append(batch)
}

// append syncs each line, because a copy that goes on undoes only one batch.
func (s *state) append(line any) error {
	if err := json.NewEncoder(s.file).Encode(line); err != nil {
		return err
	}
	return s.file.Sync()
}
