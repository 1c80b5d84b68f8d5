package persist

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/wendgraph/wend/internal/storage/disk"
)

// The files beside a snapshot have its name and one of these.
const (
	logSuffix  = "-log"
	lockSuffix = "-lock"
	tempSuffix = "-tmp~"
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
		return nil, f.blame(suffix, fmt.Errorf("%w: it is a folder", ErrNotDatabase))
	case !info.Mode().IsRegular():
		return nil, f.blame(suffix, fmt.Errorf("%w: it is not a regular file", ErrNotDatabase))
	}
	file, err := f.dir.Open(f.name+suffix, writable)
	if err != nil {
		return nil, err
	}
	return file, nil
}

// blame names the file that an error is about, unless it is the one that the caller named.
func (f files) blame(suffix string, err error) error {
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

// peek returns a snapshot's header, or nil if the file is absent or empty.
func (f files) peek() (*header, error) {
	file, err := f.open("", false)
	if file == nil {
		return nil, err
	}
	defer closeFile(file)
	h, _, err := readHeader(stream(file), snapshotMagic)
	if errors.Is(err, errEmpty) {
		return nil, nil
	}
	return &h, err
}

func (f files) lock() (disk.Lock, error) {
	lock, err := f.dir.Lock(f.name + lockSuffix)
	if errors.Is(err, disk.ErrLocked) {
		return nil, ErrInUse
	}
	return lock, err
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
	if err = write(buffered); err == nil {
		err = buffered.Flush()
	}
	if err == nil {
		err = file.Sync()
	}
	if err != nil {
		d.discard()
		return nil, err
	}
	return d, nil
}

func (d *draft) discard() {
	closeFile(d.file)
	_ = d.removeTemp() // or else the next draft does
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
