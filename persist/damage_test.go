package persist

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/internal/storage/codec"
	"github.com/wendgraph/wend/internal/storage/disk/disktest"
)

// A sample is a small database with a snapshot and some records.
type sample struct {
	files  map[string][]byte
	states []string // after the snapshot, and after each record
	ends   []int    // of the log, for each state
}

func newSample(t testing.TB) sample {
	dir := disktest.New(nil)
	db := must(openDir(dir, Options{}, noLimit))
	require.NoError(t, errors.Join(commitScribbles(t, db.Store(), 7, 25), db.Checkpoint()))
	var s sample
	for seed := range uint64(5) {
		if seed > 0 {
			require.NoError(t, commitScribbles(t, db.Store(), seed, 5))
		}
		s.states, s.ends = append(s.states, describe(db.Store().Current())), append(s.ends, int(db.Info().LogBytes))
	}
	require.Len(t, slices.Compact(slices.Clone(s.ends)), 5)
	s.files = dir.Files()
	return s
}

func (s sample) with(name string, data []byte) *disktest.Dir {
	files := maps.Clone(s.files)
	files[name] = data
	if data == nil {
		delete(files, name)
	}
	return disktest.New(files)
}

func requireRefused(t *testing.T, dir *disktest.Dir, want error) error {
	t.Helper()
	before := dir.Files()
	_, err := openDir(dir, Options{ReadOnly: true}, noLimit)
	require.ErrorIs(t, err, want)
	_, err = openDir(dir, Options{}, noLimit)
	require.ErrorIs(t, err, want)
	require.Equal(t, before, dir.Files(), "the files stay untouched")
	return err
}

// Only damage to the last record passes for a torn tail.
func TestEveryByteFlipped(t *testing.T) {
	s := newSample(t)
	for name, magic := range map[string]string{dbName: snapshotMagic, logName: logMagic} {
		for at := range s.files[name] {
			for _, mask := range []byte{0xff, 1 << (at % 8)}[:seeds(2)] {
				data := slices.Clone(s.files[name])
				data[at] ^= mask
				switch dir := s.with(name, data); {
				case at < len(magic):
					_ = requireRefused(t, dir, ErrNotDatabase)
				case name == dbName || at < s.ends[3]:
					_ = requireRefused(t, dir, ErrDamaged)
				default:
					db := must(openDir(dir, Options{}, noLimit))
					require.Equal(t, s.states[3], describe(db.Store().Current()))
					require.EqualValues(t, s.ends[4]-s.ends[3], db.Info().TornBytes)
				}
			}
		}
	}
}

func TestEveryLengthOfLog(t *testing.T) {
	s := newSample(t)
	for size := range s.ends[4] + 1 {
		dir := s.with(logName, s.files[logName][:size])
		whole, exact := slices.BinarySearch(s.ends, size)
		if !exact {
			whole--
		}
		switch {
		case size < len(logMagic):
			_ = requireRefused(t, dir, ErrNotDatabase)
		case whole < 0:
			_ = requireRefused(t, dir, ErrDamaged)
		default:
			require.Equal(t, s.states[whole], describe(must(openDir(dir, Options{ReadOnly: true}, noLimit)).Store().Current()))
			require.Len(t, dir.Files()[logName], size, "a reader cuts nothing")
			crash{possible: s.states[whole : whole+1]}.verify(t, dir)
		}
	}
}

func TestEveryLengthOfSnapshot(t *testing.T) {
	s := newSample(t)
	for size := len(snapshotMagic); size < len(s.files[dbName]); size++ {
		_ = requireRefused(t, s.with(dbName, s.files[dbName][:size]), ErrDamaged)
	}
	_ = requireRefused(t, s.with(dbName, append(slices.Clone(s.files[dbName]), 0)), ErrDamaged)
}

func TestRecordsOutOfPlace(t *testing.T) {
	s := newSample(t)
	log := s.files[logName]
	for name, data := range map[string][]byte{
		"one is missing":  slices.Concat(log[:s.ends[2]], log[s.ends[3]:]),
		"one is repeated": slices.Concat(log, log[s.ends[3]:]),
		"two are zeroed":  slices.Concat(log[:s.ends[1]], make([]byte, s.ends[3]-s.ends[1]), log[s.ends[3]:]),
	} {
		t.Run(name, func(t *testing.T) { _ = requireRefused(t, s.with(logName, data), ErrDamaged) })
	}
}

func TestMissingFiles(t *testing.T) {
	s := newSample(t)
	assert.ErrorContains(t, requireRefused(t, s.with(logName, nil), ErrMissingFile), logName)
	assert.ErrorContains(t, requireRefused(t, s.with(dbName, nil), ErrMissingFile), "snapshot")
	_ = requireRefused(t, s.with(dbName, []byte{}), ErrMissingFile)
}

func TestForeignLogs(t *testing.T) {
	s := newSample(t)
	_ = requireRefused(t, s.with(logName, newSample(t).files[logName]), ErrForeignLog)
	_ = requireRefused(t, s.with(logName, []byte("12:00 someone else's log\n")), ErrNotDatabase)
	assert.ErrorContains(t, requireRefused(t, s.with(dbName, s.files[logName]), ErrNotDatabase), "the log of one")

	one, other := disktest.New(s.files), disktest.New(s.files)
	db := must(openDir(one, Options{}, noLimit))
	require.NoError(t, errors.Join(addNode(t, db, 1), db.Checkpoint()))
	assert.ErrorContains(t, requireRefused(t, s.with(logName, one.Files()[logName]), ErrForeignLog), "later snapshot")

	copied := must(openDir(other, Options{}, noLimit))
	require.NoError(t, errors.Join(addNode(t, copied, 2), addNode(t, copied, 2)))
	s.files = one.Files()
	assert.ErrorContains(t, requireRefused(t, s.with(logName, other.Files()[logName]), ErrForeignLog), "a copy of this one")
}

// frame appends payloads as frames with the right checksums.
func frame(file []byte, at position, payloads ...[]byte) []byte {
	e := codec.NewEncoder()
	for _, payload := range payloads {
		startFrame(e)
		e.Write(payload)
		at = must(finishFrame(e, at))
		file = append(file, e.Bytes()...)
	}
	return file
}

func TestNewerFormat(t *testing.T) {
	s := newSample(t)
	for name, magic := range map[string]string{dbName: snapshotMagic, logName: logMagic} {
		file := frame([]byte(magic), position{}, []byte{0x92, newestFormat + 1, 0xc0})
		assert.ErrorContains(t, requireRefused(t, s.with(name, file), ErrNewerFormat), "format 3")
	}
}

func allocatedBy(run func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestLengthsAreNotBelieved(t *testing.T) {
	var file bytes.Buffer
	at := must(header{}.write(&file, snapshotMagic))
	huge := frame(nil, at, nil)
	copy(huge[lengthAt:], []byte{0xff, 0xff, 0xff, 0xff})
	check := headCheck(huge)
	copy(huge[checkAt:], []byte{byte(check >> 24), byte(check >> 16), byte(check >> 8), byte(check)})

	types := "\x96\xa5types\x00\xc0"
	for name, rest := range map[string][]byte{
		"frame":  huge,
		"array":  frame(nil, at, []byte("\xdd\xff\xff\xff\xff")),
		"string": frame(nil, at, []byte("\x91\xdb\xff\xff\xff\xff")),
		"rows":   frame(nil, at, []byte(types+"\xce\xff\xff\xff\xff\x92\x05\x93\x00\x00\xc4\x00\xc4\x00")),
		"nest":   frame(nil, at, append([]byte(types+"\x01\x92\x00"), bytes.Repeat([]byte("\xdc\xff\xff\x10"), math.MaxUint16)...)),
	} {
		assert.Less(t, allocatedBy(func() {
			_, err := Load(io.MultiReader(bytes.NewReader(file.Bytes()), bytes.NewReader(rest)))
			assert.ErrorIs(t, err, ErrDamaged, name)
		}), uint64(4<<20), name)
	}
}
