package persist

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/disk"
	"github.com/wendgraph/wend/internal/storage/disk/disktest"
)

func tempPath(t *testing.T) string { return filepath.Join(t.TempDir(), dbName) }

func beside(path string) (names []string) {
	for _, entry := range must(os.ReadDir(filepath.Dir(path))) {
		names = append(names, entry.Name())
	}
	return names
}

func nodesAt(t *testing.T, path string) int {
	return mustOpen(t, path, Options{ReadOnly: true}).Info().Nodes
}

func needUnix(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix modes and symbolic links")
	}
}

func TestOneWriterAtATime(t *testing.T) {
	path := tempPath(t)
	db := mustOpen(t, path, Options{})
	require.NoError(t, addNode(t, db, 1))
	for range 2 {
		require.ErrorIs(t, errOf(Open(path, Options{})), ErrInUse)
	}
	assert.Equal(t, 1, nodesAt(t, path))
	require.NoError(t, db.Close())
	assert.Equal(t, []string{dbName, logName}, beside(path))
	assert.Equal(t, 1, mustOpen(t, path, Options{MustExist: true}).Info().Nodes)
}

// Each holder removes the lock's file, which must not let two of the next ones in.
func TestWritersRacingForTheLock(t *testing.T) {
	path := tempPath(t)
	var commits atomic.Int64
	var writers sync.WaitGroup
	for range 4 {
		writers.Go(func() {
			for commits.Load() < 40 && !t.Failed() {
				if db, err := Open(path, Options{NoSync: true}); !errors.Is(err, ErrInUse) && assert.NoError(t, err) {
					assert.NoError(t, errors.Join(addNode(t, db, 1), db.Close()))
					commits.Add(1)
				}
			}
		})
	}
	writers.Wait()
	assert.EqualValues(t, commits.Load(), nodesAt(t, path))
}

func TestWhatIsNotADatabaseIsLeftAlone(t *testing.T) {
	path := tempPath(t)
	for _, options := range []Options{{ReadOnly: true}, {MustExist: true}} {
		require.ErrorIs(t, errOf(Open(path, options)), fs.ErrNotExist)
	}
	require.ErrorIs(t, errOf(Open(filepath.Join(path, "below"), Options{})), fs.ErrNotExist)
	require.Error(t, errOf(Open("", Options{})))
	assert.Empty(t, beside(path))

	require.NoError(t, os.WriteFile(path, []byte("name,age\n"), 0o600))
	require.ErrorIs(t, errOf(Open(path, Options{})), ErrNotDatabase)
	assert.Equal(t, "name,age\n", string(must(os.ReadFile(path))))

	require.NoError(t, errors.Join(os.Remove(path), os.Mkdir(path, 0o700)))
	require.ErrorContains(t, errOf(Open(path, Options{})), "it is a folder")
	assert.Equal(t, []string{dbName}, beside(path))
}

func TestAnEmptyFileBecomesADatabase(t *testing.T) {
	path := tempPath(t)
	require.NoError(t, os.WriteFile(path, nil, 0o600))
	require.ErrorIs(t, errOf(Open(path, Options{MustExist: true})), ErrNotDatabase)
	require.NoError(t, addNode(t, mustOpen(t, path, Options{}), 1))
	assert.Equal(t, 1, nodesAt(t, path))
}

func TestReadOnlyWritesNothing(t *testing.T) {
	s := newSample(t)
	dir := s.with(logName, s.files[logName][:s.ends[4]-1])
	dir.Before = func(op string) error {
		assert.Regexp(t, "^(stat|open|read)", op)
		return nil
	}
	db := must(openDir(dir, Options{ReadOnly: true}, 1))
	assert.ErrorIs(t, addNode(t, db, 1), graph.ErrReadOnly)
	assert.ErrorIs(t, db.Checkpoint(), graph.ErrReadOnly)
	assert.NoError(t, errors.Join(db.Check(), db.Close()))
}

func TestPermissionsAreKept(t *testing.T) {
	needUnix(t)
	path := tempPath(t)
	db := mustOpen(t, path, Options{})
	require.NoError(t, errors.Join(os.Chmod(path, 0o660), db.Checkpoint(), db.Backup(path+".bak")))
	for _, file := range []string{path, path + logSuffix, path + ".bak"} {
		assert.Equal(t, fs.FileMode(0o660), must(os.Stat(file)).Mode(), file)
	}
}

func TestSymbolicLinksAreFollowed(t *testing.T) {
	needUnix(t)
	t.Chdir(t.TempDir())
	require.NoError(t, errors.Join(os.MkdirAll("real/deep", 0o700), os.Symlink("real/deep", "folder"), os.Symlink("folder/../db", "link")))
	db := mustOpen(t, "link", Options{})
	require.ErrorIs(t, errOf(Open("real/db", Options{})), ErrInUse)
	require.ErrorIs(t, db.Backup("link"), fs.ErrExist)
	path := must(filepath.Abs("real/db"))
	t.Chdir("folder")
	require.ErrorIs(t, errOf(Open("../db", Options{})), ErrInUse)
	require.NoError(t, errors.Join(addNode(t, db, 1), db.Checkpoint(), db.Close()))
	assert.Equal(t, []string{dbName, logName, "deep"}, beside(path))
	assert.Equal(t, 1, nodesAt(t, "../../link"))
}

func TestCloseWaitsForTheWriter(t *testing.T) {
	path := tempPath(t)
	db := mustOpen(t, path, Options{})
	closed := make(chan error)
	require.NoError(t, db.Store().Update(t.Context(), func(g *graph.Graph) error {
		go func() { closed <- db.Close() }()
		select {
		case err := <-closed:
			t.Fatalf("Close returned %v during a transaction", err)
		case <-time.After(20 * time.Millisecond):
		}
		return errOf(g.AddNode(graph.NodeSpec{}))
	}))
	require.NoError(t, errors.Join(<-closed, db.Close()))
	for _, err := range []error{addNode(t, db, 1), db.Checkpoint(), db.Check(), db.Backup(path + ".bak")} {
		assert.ErrorIs(t, err, graph.ErrClosed)
	}
	assert.Equal(t, 1, nodesAt(t, path))
}

func TestCloseInsideATransactionDoesNotHang(t *testing.T) {
	db := mustOpen(t, tempPath(t), Options{WriteWait: time.Millisecond})
	require.ErrorIs(t, db.Store().Update(t.Context(), func(*graph.Graph) error { return db.Close() }), graph.ErrBusy)
	require.NoError(t, addNode(t, db, 1))
}

func TestBackup(t *testing.T) {
	path, target := tempPath(t), tempPath(t)
	db := mustOpen(t, path, Options{})
	for seed := range uint64(2) {
		require.NoError(t, errors.Join(commitScribbles(t, db.Store(), seed, 50), db.Backup(target)))
	}
	assert.Equal(t, []string{dbName}, beside(target))
	restored := mustOpen(t, target, Options{})
	assert.Equal(t, describe(db.Store().Current()), describe(restored.Store().Current()))
	assert.Equal(t, db.Info().Transaction, restored.Info().Transaction)
	assert.NotEqual(t, db.Info().ID, restored.Info().ID)

	assert.ErrorIs(t, db.Backup(target), ErrInUse)
	require.NoError(t, errors.Join(addNode(t, restored, 1), restored.Close()))
	notes := tempPath(t)
	require.NoError(t, os.WriteFile(notes, []byte("notes"), 0o600))
	for _, taken := range []string{path, path + logSuffix, path + lockSuffix, path + tempSuffix, target, notes, t.TempDir()} {
		assert.ErrorIs(t, db.Backup(taken), fs.ErrExist, taken)
	}
	assert.NoError(t, db.Check())
	assert.Equal(t, db.Info().Nodes+1, nodesAt(t, target))
}

func TestCheckFindsWhatHappenedToTheFiles(t *testing.T) {
	s := newSample(t)
	for _, c := range []struct {
		name string
		harm func(disk.File) error
	}{
		{dbName, func(f disk.File) error { return errOf(f.WriteAt([]byte("harm"), 200)) }},
		{logName, func(f disk.File) error { return f.Truncate(int64(s.ends[2])) }},
	} {
		dir := disktest.New(s.files)
		db := must(openDir(dir, Options{}, noLimit))
		require.NoError(t, errors.Join(db.Check(), c.harm(must(dir.Open(c.name, true)))))
		assert.ErrorIs(t, db.Check(), ErrDamaged)
		assert.NoError(t, errors.Join(db.Checkpoint(), db.Check()), "a checkpoint writes both files from memory")
	}
}

// addPair keeps an invariant that half a transaction would break.
func addPair(g *graph.Graph) error {
	a, b := must(g.AddNode(graph.NodeSpec{})), must(g.AddNode(graph.NodeSpec{}))
	return must(g.Connect(a, "pair", b)).Set("filler", make([]byte, 40*(g.EdgeCount()%7)))
}

func openBusy(path string, options Options) (*DB, error) {
	dir, name, err := disk.Locate(path)
	if err != nil {
		return nil, err
	}
	return openIn(files{dir, name}, path, options, smallLimit)
}

func TestEverythingAtOnce(t *testing.T) {
	const writers, commits = 3, 150
	path, backup := tempPath(t), tempPath(t)
	db := must(openBusy(path, Options{NoSync: true}))
	var writing, reading sync.WaitGroup
	var done atomic.Bool
	for range writers {
		writing.Go(func() {
			for range commits {
				assert.NoError(t, db.Store().Update(t.Context(), addPair))
				time.Sleep(100 * time.Microsecond)
			}
		})
	}
	reopen := func(path string) error {
		least := db.Info().Edges
		reader, err := Open(path, Options{ReadOnly: true})
		if err != nil {
			return err
		}
		info := reader.Info()
		assert.Equal(t, 2*info.Edges, info.Nodes)
		assert.True(t, path == backup || info.Edges >= least)
		return reader.Close()
	}
	for _, task := range []func() error{
		db.Check, db.Checkpoint,
		func() error { return reopen(path) },
		func() error { return errors.Join(db.Backup(backup), reopen(backup)) },
	} {
		reading.Go(func() {
			for assert.NoError(t, task()) && !done.Load() {
				time.Sleep(time.Millisecond)
			}
		})
	}
	writing.Wait()
	done.Store(true)
	reading.Wait()
	require.NoError(t, db.Close())
	assert.Equal(t, 2*writers*commits, nodesAt(t, path))
}

const victimPath, victimNoSync = "WEND_TEST_VICTIM", "WEND_TEST_VICTIM_NO_SYNC"

// TestMain lets the test binary serve as the process that TestKill kills. It prints each commit once that has returned.
func TestMain(m *testing.M) {
	if path := os.Getenv(victimPath); path != "" {
		db := must(openBusy(path, Options{NoSync: os.Getenv(victimNoSync) == "true"}))
		go func() {
			for {
				must(0, db.Checkpoint())
			}
		}()
		for {
			must(0, db.Store().Update(context.Background(), addPair))
			fmt.Println(db.Store().Current().EdgeCount())
		}
	}
	m.Run()
}

func TestKill(t *testing.T) {
	path := tempPath(t)
	for round := range seeds(24) {
		victim := exec.Command(must(os.Executable()))
		victim.Env = append(os.Environ(), victimPath+"="+path, fmt.Sprint(victimNoSync, "=", round%2 == 1))
		victim.Stderr = os.Stderr
		lines := bufio.NewScanner(must(victim.StdoutPipe()))
		require.NoError(t, victim.Start())
		require.True(t, lines.Scan())
		assert.ErrorIs(t, errOf(Open(path, Options{})), ErrInUse)
		time.Sleep(time.Duration(round%10) * 1700 * time.Microsecond)
		require.NoError(t, victim.Process.Kill())
		acknowledged := 0
		for more := true; more; more = lines.Scan() {
			acknowledged = must(strconv.Atoi(lines.Text()))
		}
		require.Error(t, victim.Wait())

		db := mustOpen(t, path, Options{ReadOnly: true})
		require.NoError(t, db.Check())
		info := db.Info()
		require.Contains(t, []int{acknowledged, acknowledged + 1}, info.Edges)
		require.Equal(t, 2*info.Edges, info.Nodes)
	}
	require.NoError(t, mustOpen(t, path, Options{}).Close())
	assert.Equal(t, []string{dbName, logName}, beside(path))
}
