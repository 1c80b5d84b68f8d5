// Package disktest is a folder in memory that can fail any operation, and show what a crash could leave of it.
package disktest

import (
	"bytes"
	"io/fs"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/wendgraph/wend/internal/storage/disk"
)

// Dir is a [disk.Dir]. It keeps only what POSIX promises: what was not synced may be lost, in part or out of order.
type Dir struct {
	// Before is called before each operation, with its name. An error fails the operation:
	// a write then does half its work, and a sync gives up for good on the bytes that it should have saved.
	Before func(op string) error

	mu      sync.Mutex
	names   map[string]*inode // as a process sees them
	durable map[string]*inode // as of the last sync of the folder
	pending []relink          // since the folder was last synced
	locks   map[string]*lock
}

// A relink removes one name and adds another, atomically. Either may be empty.
type relink struct {
	from, to string
	node     *inode
}

func (r relink) apply(names map[string]*inode) {
	delete(names, r.from)
	if r.to != "" {
		names[r.to] = r.node
	}
}

// An inode is a file's content, apart from its names.
type inode struct {
	data    []byte   // as a process sees it
	durable []byte   // as of the last sync
	dirty   [][2]int // the ranges written since the last sync
	writes  int64
}

// New returns a folder with these files on disk.
func New(files map[string][]byte) *Dir {
	d := &Dir{names: map[string]*inode{}, locks: map[string]*lock{}}
	for name, data := range files {
		d.names[name] = &inode{data: slices.Clone(data), durable: slices.Clone(data)}
	}
	d.durable = maps.Clone(d.names)
	return d
}

// Files returns the files as a process sees them.
func (d *Dir) Files() map[string][]byte {
	d.mu.Lock()
	defer d.mu.Unlock()
	files := map[string][]byte{}
	for name, node := range d.names {
		files[name] = slices.Clone(node.data)
	}
	return files
}

// Killed returns the folder that the next process would find if this one were killed: nothing is lost, but what was unsynced still is.
func (d *Dir) Killed() *Dir {
	d.mu.Lock()
	defer d.mu.Unlock()
	copies := map[*inode]*inode{nil: nil}
	copyOf := func(n *inode) *inode {
		if _, ok := copies[n]; !ok {
			copies[n] = &inode{data: slices.Clone(n.data), durable: slices.Clone(n.durable), dirty: slices.Clone(n.dirty)}
		}
		return copies[n]
	}
	next := New(nil)
	for name, node := range d.names {
		next.names[name] = copyOf(node)
	}
	for name, node := range d.durable {
		next.durable[name] = copyOf(node)
	}
	for _, r := range d.pending {
		next.pending = append(next.pending, relink{r.from, r.to, copyOf(r.node)})
	}
	return next
}

// Crashed returns what a loss of power could leave. With nil it drops all that is unsynced,
// and otherwise keeps a random part of it.
func (d *Dir) Crashed(random *rand.Rand) *Dir {
	d.mu.Lock()
	defer d.mu.Unlock()
	names := maps.Clone(d.durable)
	for _, r := range d.pending {
		if random != nil && random.IntN(2) == 0 {
			r.apply(names)
		}
	}
	files := map[string][]byte{}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		files[name] = names[name].crashed(random)
	}
	return New(files)
}

// crashed returns the durable content, with a random size and a random choice of the sectors written since.
func (n *inode) crashed(random *rand.Rand) []byte {
	if random == nil {
		return n.durable
	}
	low, high := min(len(n.data), len(n.durable)), max(len(n.data), len(n.durable))
	sizes := []int{low, high, high, low + random.IntN(high-low+1)}
	data := resized(slices.Clone(n.durable), sizes[random.IntN(len(sizes))])
	const sector = 32
	for _, span := range n.dirty {
		whole := random.IntN(2) == 0
		for at, end := span[0], min(span[1], len(data), len(n.data)); at < end; at += sector {
			if whole || random.IntN(2) == 0 {
				copy(data[at:], n.data[at:min(at+sector, end)])
			}
		}
	}
	return data
}

func resized(data []byte, size int) []byte {
	return append(data[:min(size, len(data))], make([]byte, max(0, size-len(data)))...)
}

// do runs an operation under the folder's lock, with the fault that Before gives it.
func (d *Dir) do(op string, run func(fault error) error) error {
	var fault error
	if d.Before != nil {
		fault = d.Before(op)
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	return run(fault)
}

// onName runs an operation on a file that exists, unless it is to fail.
func (d *Dir) onName(op, name string, run func(*inode)) error {
	return d.do(op+" "+name, func(fault error) error {
		if fault == nil && d.names[name] == nil {
			return &fs.PathError{Op: op, Path: name, Err: fs.ErrNotExist}
		} else if fault == nil {
			run(d.names[name])
		}
		return fault
	})
}

func (d *Dir) relink(r relink) {
	r.apply(d.names)
	d.pending = append(d.pending, r)
}

// Stat implements [disk.Dir].
func (d *Dir) Stat(name string) (i fs.FileInfo, err error) {
	err = d.onName("stat", name, func(n *inode) { i = n.describe(name) })
	return i, err
}

// SameFile implements [disk.Dir].
func (d *Dir) SameFile(a, b fs.FileInfo) bool { return a.Sys() == b.Sys() }

// Open implements [disk.Dir].
func (d *Dir) Open(name string, writable bool) (f disk.File, err error) {
	err = d.onName("open", name, func(n *inode) { f = &file{dir: d, node: n, writable: writable} })
	return f, err
}

// Create implements [disk.Dir].
func (d *Dir) Create(name string, _ fs.FileInfo) (f disk.File, err error) {
	err = d.do("create "+name, func(fault error) error {
		if d.names[name] != nil {
			return fs.ErrExist
		} else if fault == nil {
			d.relink(relink{to: name, node: new(inode)})
			f = &file{dir: d, node: d.names[name], writable: true}
		}
		return fault
	})
	return f, err
}

// Rename implements [disk.Dir].
func (d *Dir) Rename(from, to string) error {
	return d.onName("rename", from, func(n *inode) { d.relink(relink{from, to, n}) })
}

// Remove implements [disk.Dir].
func (d *Dir) Remove(name string) error {
	return d.onName("remove", name, func(*inode) { d.relink(relink{from: name}) })
}

// Sync implements [disk.Dir].
func (d *Dir) Sync() error {
	return d.do("sync folder", func(fault error) error {
		if fault == nil {
			d.durable, d.pending = maps.Clone(d.names), nil
		}
		return fault
	})
}

// Lock implements [disk.Dir].
func (d *Dir) Lock(name string, _ fs.FileInfo) (l disk.Lock, err error) {
	err = d.do("lock "+name, func(fault error) error {
		if d.locks[name] != nil {
			return disk.ErrLocked
		} else if fault == nil {
			d.locks[name] = &lock{d, name}
			l = d.locks[name]
		}
		return fault
	})
	return l, err
}

// BreakLock has the effect of removing a lock's file.
func (d *Dir) BreakLock(name string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	delete(d.locks, name)
}

// Close implements [disk.Dir]. The folder stays usable.
func (d *Dir) Close() error { return nil }

type lock struct {
	dir  *Dir
	name string
}

func (l *lock) Held() (bool, error) {
	l.dir.mu.Lock()
	defer l.dir.mu.Unlock()
	return l.dir.locks[l.name] == l, nil
}

func (l *lock) Release(bool) error {
	if held, _ := l.Held(); held {
		l.dir.BreakLock(l.name)
	}
	return nil
}

type file struct {
	dir              *Dir
	node             *inode
	writable, closed bool
}

func (f *file) do(op string, run func(fault error) error) error {
	return f.dir.do(op, func(fault error) error {
		if f.closed {
			return fs.ErrClosed
		} else if !f.writable && op != "read" {
			return fs.ErrPermission
		}
		return run(fault)
	})
}

func (f *file) ReadAt(p []byte, offset int64) (n int, err error) {
	err = f.do("read", func(fault error) error {
		if fault == nil {
			n, fault = bytes.NewReader(f.node.data).ReadAt(p, offset)
		}
		return fault
	})
	return n, err
}

func (f *file) WriteAt(p []byte, offset int64) (n int, err error) {
	err = f.do("write", func(fault error) error {
		if fault != nil {
			p = p[:len(p)/2]
		}
		node, end := f.node, int(offset)+len(p)
		node.data = resized(node.data, max(end, len(node.data)))
		n = copy(node.data[offset:], p)
		node.dirty = append(node.dirty, [2]int{int(offset), end})
		node.writes++
		return fault
	})
	return n, err
}

func (f *file) Truncate(size int64) error {
	return f.do("truncate", func(fault error) error {
		if fault == nil {
			f.node.data = resized(f.node.data, int(size))
			f.node.writes++
		}
		return fault
	})
}

func (f *file) Sync() error {
	return f.do("sync", func(fault error) error {
		n := f.node
		if fault == nil {
			n.durable = resized(n.durable, len(n.data))
			for _, span := range n.dirty {
				start, end := min(span[0], len(n.data)), min(span[1], len(n.data))
				copy(n.durable[start:], n.data[start:end])
			}
		}
		n.dirty = nil
		return fault
	})
}

func (f *file) Stat() (fs.FileInfo, error) {
	f.dir.mu.Lock()
	defer f.dir.mu.Unlock()
	return f.node.describe(""), nil
}

func (f *file) Unchanged(size int64) bool {
	f.dir.mu.Lock()
	defer f.dir.mu.Unlock()
	return int64(len(f.node.data)) == size && slices.Contains(slices.Collect(maps.Values(f.dir.names)), f.node)
}

// Claim excludes no one, so that a second writer here behaves as one of the first release does.
func (f *file) Claim() error { return nil }

func (f *file) Close() error {
	f.closed = true
	return nil
}

type info struct {
	name         string
	size, writes int64
	node         *inode
}

func (n *inode) describe(name string) info { return info{name, int64(len(n.data)), n.writes, n} }

func (i info) Name() string       { return i.name }
func (i info) Size() int64        { return i.size }
func (i info) Mode() fs.FileMode  { return 0o644 }
func (i info) ModTime() time.Time { return time.Unix(i.writes, 0) }
func (i info) IsDir() bool        { return false }
func (i info) Sys() any           { return i.node }
