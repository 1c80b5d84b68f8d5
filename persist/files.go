package persist

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/wendgraph/wend/internal/storage/disk"
)

const (
	logSuffix  = disk.LogSuffix
	lockSuffix = disk.LockSuffix
	tempSuffix = disk.TempSuffix
)

// files are those of one database. A suffix picks one, and the empty suffix the snapshot.
type files struct {
	dir  disk.Dir
	name string
}

// open returns nil for a file that does not exist.
func (f files) open(suffix string, writable bool) (disk.File, error) {
	info, err := f.dir.Stat(f.name + suffix) // first, since opening a pipe would block
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, f.naming(suffix, fmt.Errorf("%w: it is a folder", ErrNotDatabase))
	case !info.Mode().IsRegular():
		return nil, f.naming(suffix, fmt.Errorf("%w: it is not a regular file", ErrNotDatabase))
	}
	file, err := f.dir.Open(f.name+suffix, writable)
	if err != nil {
		return nil, err
	}
	return file, nil
}

// naming adds to an error the name of the file that it is about, unless that is the snapshot, which the caller named.
func (f files) naming(suffix string, err error) error {
	if err == nil || suffix == "" {
		return err
	}
	return fmt.Errorf("%s: %w", f.name+suffix, err)
}

// stat returns nil for a file that is not there.
func (f files) stat(suffix string) fs.FileInfo {
	if info, err := f.dir.Stat(f.name + suffix); err == nil {
		return info
	}
	return nil
}

func closeFile(file disk.File) {
	if file != nil {
		_ = file.Close() // nothing that matters is unsynced
	}
}

func stream(file disk.File) *bufio.Reader {
	const endless = 1<<63 - 1
	return bufio.NewReader(io.NewSectionReader(file, 0, endless))
}

// peek returns a file's header, or nil if the file is absent or empty.
func (f files) peek(suffix, magic string) (*header, error) {
	file, err := f.open(suffix, false)
	if file == nil {
		return nil, err
	}
	defer closeFile(file)
	h, _, err := readHeader(stream(file), magic)
	if errors.Is(err, errEmpty) {
		return nil, nil
	}
	return &h, err
}

// takeLock gives a new lock file the permissions and owner of like.
func (f files) takeLock(like fs.FileInfo) (disk.Lock, error) {
	lock, err := f.dir.Lock(f.name+lockSuffix, like)
	return lock, inUseIfLocked(err)
}

func inUseIfLocked(err error) error {
	if errors.Is(err, disk.ErrLocked) {
		return ErrInUse
	}
	return err
}

func (f files) removeTemp() error {
	if err := f.dir.Remove(f.name + tempSuffix); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// A draft is a new file, on disk in full under the temporary name.
type draft struct {
	files
	file disk.File
	size int64
	info fs.FileInfo // once it is complete
}

func (d *draft) Write(p []byte) (int, error) {
	n, err := d.file.WriteAt(p, d.size)
	d.size += int64(n)
	return n, err
}

// draft writes a file with the permissions of like. If it fails, nothing has changed.
func (f files) draft(like fs.FileInfo, write func(io.Writer) error) (*draft, error) {
	if err := f.removeTemp(); err != nil {
		return nil, err
	}
	file, err := f.dir.Create(f.name+tempSuffix, like)
	if err != nil {
		return nil, err
	}
	d := &draft{files: f, file: file}
	buffered := bufio.NewWriter(d)
	err = write(buffered)
	if err == nil {
		err = buffered.Flush()
	}
	if err == nil {
		err = file.Sync()
	}
	if err == nil {
		d.info, err = file.Stat()
	}
	if err != nil {
		d.discard()
		return nil, err
	}
	return d, nil
}

func (d *draft) discard() {
	closeFile(d.file)
	if found := d.stat(tempSuffix); d.info == nil || found != nil && d.dir.SameFile(found, d.info) { // and not another writer's
		_ = d.removeTemp() // or else the next draft does
	}
}

// install gives the draft its name, durably. If it fails, there is no telling which file a crash would leave there.
func (d *draft) install(suffix string) error {
	err := d.dir.Rename(d.name+tempSuffix, d.name+suffix)
	if err == nil {
		err = d.dir.Sync()
	}
	if err != nil {
		d.discard()
	}
	return err
}

// installSnapshot is install for a snapshot, which does not stay open.
func (d *draft) installSnapshot() error {
	if err := d.install(""); err != nil {
		return err
	}
	closeFile(d.file)
	return nil
}
