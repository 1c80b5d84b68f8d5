package peer

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// TestMain lets the test binary stand in for a peer. Its graph's name is the workload on which it hangs.
func TestMain(m *testing.M) {
	if len(os.Args) != 5 || os.Args[1] != "mock" {
		os.Exit(m.Run())
	}
	var request struct {
		Workload string
		Runs     int
	}
	for loads, input := 0, json.NewDecoder(os.Stdin); input.Decode(&request) == nil; {
		switch request.Workload {
		case os.Args[2]:
			time.Sleep(time.Hour)
		case Load:
			loads++
		case "crash":
			return
		case "refuse":
			fmt.Println(`{"error":"no such table"}`)
			continue
		}
		fmt.Printf(`{"nanoseconds":%d,"rows":["loads: %d"]}`+"\n", 10*request.Runs, loads)
	}
}

func mock(t *testing.T, hangsOn string) *Session {
	s := NewSession([]string{os.Args[0], "mock"}, hangsOn, "", "", time.Minute)
	t.Cleanup(s.Close)
	return s
}

func TestASessionGoesOnAfterAFailure(t *testing.T) {
	s := mock(t, "hang")
	for workload, message := range map[string]string{"hang": "over the time limit", "crash": "without an answer", "refuse": "no such table"} {
		s.limit = time.Minute
		require.NoError(t, s.Ready(t.Context()))
		require.NoError(t, s.Ready(t.Context()))
		reply, err := s.Run(t.Context(), "A1", 3)
		require.NoError(t, err)
		assert.Equal(t, Reply{Nanoseconds: 30, Rows: []string{"loads: 1"}}, reply)

		if workload == "hang" {
			s.limit = time.Millisecond
		}
		_, err = s.Run(t.Context(), workload, 1)
		assert.ErrorContains(t, err, message)
	}
}

func TestTheLimitCoversLoading(t *testing.T) {
	s := mock(t, Load)
	s.limit = time.Millisecond
	assert.ErrorIs(t, s.Ready(t.Context()), ErrTooSlow)
	assert.Nil(t, s.process)
}

func TestKuzuNeedsNode(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	_, err := Prepare(t.Context(), Kuzu, t.TempDir(), io.Discard)
	assert.ErrorIs(t, err, ErrMissingTool)
}
