package output

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"

	"pgem/comm"
	"pgem/graphio/internal/input"
	"pgem/internal/base/mem"
)

// concurrentSyncs lets a file system commit several small files at once.
const concurrentSyncs = 8

// Folder is an output of many files, each of which one rank writes. It takes its name when all are whole.
type Folder struct {
	// Writers lists the ranks that see the folder. Rank 0 is one.
	Writers []int

	c               comm.Comm
	path, temporary string
	isOutdated      func(file string) bool

	syncing sync.WaitGroup
	slots   chan struct{}
	lock    sync.Mutex
	err     error
}

// existingFolder is where a path leads.
type existingFolder struct {
	path  string      // with symbolic links followed
	info  fs.FileInfo // nil if there is no folder yet
	files []string
}

// resolveFolder refuses a folder that holds anything but outdated files.
func resolveFolder(path string, isOutdated func(string) bool) (d existingFolder, err error) {
	if trimmed := strings.TrimRight(path, "/"); trimmed != "" {
		path = trimmed
	}
	if d.info, err = os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return existingFolder{path: strings.TrimRight(followLinks(path), "/")}, nil
	} else if err != nil {
		return d, err
	}
	switch current, _ := os.Stat("."); {
	case !d.info.IsDir():
		return d, errors.New("it is not a folder")
	case os.SameFile(d.info, current):
		return d, errors.New("it is the current folder; name a new one")
	case d.info.Mode().Perm()&0o200 == 0:
		return d, fs.ErrPermission
	}
	if d.path, err = filepath.EvalSymlinks(path); err != nil {
		return d, err
	}
	entries, err := os.ReadDir(d.path)
	for _, entry := range entries {
		if !entry.Type().IsRegular() || !isOutdated(filepath.Join(d.path, entry.Name())) {
			return d, fmt.Errorf("it holds %s, which would be lost; name a new or empty folder", entry.Name())
		}
		d.files = append(d.files, entry.Name())
	}
	return d, err
}

// createBeside makes a temporary folder.
func (d existingFolder) createBeside() (string, error) {
	temporary := temporaryName(d.path)
	unfinished.Lock()
	defer unfinished.Unlock()
	if err := os.Mkdir(temporary, 0o777); err != nil {
		return "", explainCreation(temporary, err)
	}
	unfinished.paths[temporary] = true
	if d.info != nil {
		_ = os.Chmod(temporary, d.info.Mode()) // some file systems have no modes
	}
	return temporary, nil
}

// CheckFolder returns an error unless CreateFolder could replace what is at path.
func CheckFolder(path string, isOutdated func(file string) bool) error {
	d, err := resolveFolder(path, isOutdated)
	if err != nil {
		return failure(path, err)
	}
	temporary, err := d.createBeside()
	if err != nil {
		return failure(path, err)
	}
	defer discard(temporary)
	if d.info == nil || os.Mkdir(filepath.Join(temporary, "filler"), 0o700) != nil {
		return nil
	}
	// No folder can replace one that is not empty. Any other refusal, as of a mount point, would recur at the end.
	if err := syscall.Rename(d.path, temporary); !errors.Is(err, fs.ErrExist) {
		return failure(path, fmt.Errorf("it cannot be replaced (%w); name a new folder inside it", err))
	}
	return nil
}

// CreateFolder starts a folder. One that is at path already may hold only files of which isOutdated
// holds. Unless there is an error, every rank must defer Discard. Collective.
func CreateFolder(c comm.Comm, path string, isOutdated func(file string) bool) (*Folder, error) {
	f := &Folder{c: c, path: path, isOutdated: isOutdated, slots: make(chan struct{}, concurrentSyncs)}
	if c.Rank() == 0 {
		d, err := resolveFolder(path, isOutdated)
		if err == nil {
			f.temporary, err = d.createBeside()
		}
		f.Fail(err)
	}
	if err := f.Err(); err != nil {
		return nil, err
	}
	// The name is new and random, so no other host has one like it.
	f.temporary = string(comm.Broadcast(c, 0, []byte(f.temporary)))
	unfinished.Lock()
	_, err := os.Stat(f.temporary)
	if err == nil {
		unfinished.paths[f.temporary] = true
	}
	unfinished.Unlock()
	for rank, sees := range comm.Gather(c, []int{mem.Bit(err == nil)}) {
		if rank == 0 || sees[0] == 1 {
			f.Writers = append(f.Writers, rank)
		}
	}
	return f, nil
}

// Fail keeps this rank's first error, if err is one.
func (f *Folder) Fail(err error) {
	f.lock.Lock()
	defer f.lock.Unlock()
	if err != nil && f.err == nil {
		f.err = failure(f.path, err)
	}
}

// Err returns an error if any rank has one so far. Collective.
func (f *Folder) Err() error {
	f.lock.Lock()
	err := f.err
	f.lock.Unlock()
	return comm.Agree(f.c, err)
}

// Create starts a file, which must be passed to Close. If that fails, the result is nil and refuses all writes.
func (f *Folder) Create(name string) *os.File {
	file, err := os.Create(f.temporary + "/" + name)
	f.Fail(err)
	return file
}

// Close puts a file on disk, in the background.
func (f *Folder) Close(file *os.File) {
	f.slots <- struct{}{}
	f.syncing.Go(func() {
		f.Fail(cmp.Or(syncFile(file), file.Close()))
		<-f.slots
	})
}

// Publish gives the folder its name. Collective.
func (f *Folder) Publish() error {
	f.syncing.Wait()
	if err := f.Err(); err != nil {
		return err
	}
	if f.c.Rank() == 0 {
		f.Fail(f.replace())
	}
	return f.Err()
}

// replace holds the lock throughout, so that a signal finds the old folder or the new one.
func (f *Folder) replace() error {
	old, err := resolveFolder(f.path, f.isOutdated) // a file may have come meanwhile
	if err != nil {
		return err
	}
	unfinished.Lock()
	defer unfinished.Unlock()
	if !unfinished.paths[f.temporary] {
		return errors.New("interrupted")
	}
	if old.info == nil {
		return os.Rename(f.temporary, old.path)
	}
	aside := temporaryName(old.path)
	if err := os.Rename(old.path, aside); err != nil {
		return err
	}
	if err := os.Rename(f.temporary, old.path); err != nil {
		return errors.Join(err, os.Rename(aside, old.path))
	}
	for _, name := range append(old.files, "") {
		if err := os.Remove(aside + "/" + name); err != nil {
			return fmt.Errorf("it is whole, but some of the folder that it replaced is left in %s: %s", aside, input.Cause(err).Error())
		}
	}
	return nil
}

// Discard removes what was written, unless it was published.
func (f *Folder) Discard() {
	f.syncing.Wait()
	discard(f.temporary)
}
