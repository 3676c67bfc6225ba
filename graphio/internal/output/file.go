// Package output writes what the ranks hold to one file, in order, or to one folder, and never half of it.
package output

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"pgem/graphio/internal/input"
)

// Stdout is the path that stands for standard output.
const Stdout = "-"

// unfinished lists the temporary files and folders of this process.
var unfinished = struct {
	sync.Mutex
	paths map[string]bool
}{paths: map[string]bool{}}

// DiscardUnfinished removes the temporary files of outputs that are being written, which
// then fail. Any goroutine may call it.
func DiscardUnfinished() {
	unfinished.Lock()
	defer unfinished.Unlock()
	for path := range unfinished.paths {
		remove(path)
	}
	clear(unfinished.paths)
}

// discard removes a temporary file or folder unless it was published.
func discard(temporary string) {
	unfinished.Lock()
	defer unfinished.Unlock()
	if unfinished.paths[temporary] {
		remove(temporary)
		delete(unfinished.paths, temporary)
	}
}

func remove(temporary string) {
	if os.Remove(temporary) == nil {
		return
	}
	// Under another name, a folder can neither be published by another rank nor get further files,
	// except for those that are just being created.
	doomed := temporary + "~"
	if _ = os.Rename(temporary, doomed); os.RemoveAll(doomed) != nil {
		_ = os.RemoveAll(doomed)
	}
}

// temporaryName returns a new, hidden name beside path.
func temporaryName(path string) string {
	folder, name := filepath.Split(path)
	return fmt.Sprintf("%s.%s.%08x.tmp", folder, strings.ToValidUTF8(name[:min(len(name), 200)], ""), rand.Uint32())
}

func explainCreation(temporary string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("the folder %s does not exist", filepath.Dir(temporary))
	}
	return err
}

// destination is where a path leads.
type destination struct {
	path string      // with symbolic links followed, so that a link stays one
	info fs.FileInfo // nil if there is no file yet
	// stream is set if the path names standard output or error, as /dev/stdout does.
	stream *os.File
}

func resolve(path string) (destination, error) {
	if path == Stdout {
		return destination{stream: os.Stdout}, nil
	}
	info, err := os.Stat(path)
	switch {
	case path == "":
		return destination{}, errors.New("the name is empty")
	case errors.Is(err, fs.ErrNotExist):
		return destination{path: followLinks(path)}, nil
	case err != nil:
		return destination{}, err
	case info.IsDir():
		return destination{}, errors.New("it is a folder")
	}
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if open, err := stream.Stat(); err == nil && os.SameFile(info, open) {
			return destination{info: info, stream: stream}, nil
		}
	}
	if info.Mode().IsRegular() {
		path = followLinks(path)
	}
	return destination{path: path, info: info}, nil
}

// followLinks also follows a link to a file that does not exist yet. The caller's os.Stat
// has ruled out a cycle.
func followLinks(path string) string {
	for {
		target, err := os.Readlink(path)
		if err != nil {
			return path
		}
		if !filepath.IsAbs(target) {
			folder, _ := filepath.Split(path)
			target = folder + target // Join would cancel ".." against a linked folder
		}
		path = target
	}
}

// replaceable is false for devices and pipes, which are written in place.
func (d destination) replaceable() bool {
	return d.stream == nil && (d.info == nil || d.info.Mode().IsRegular())
}

// IsFile reports whether path is or will be an ordinary file.
func IsFile(path string) bool {
	d, err := resolve(path)
	return err == nil && d.replaceable()
}

// Check returns an error unless path can be written without harm to any of the inputs.
func Check(path string, inputs ...string) error {
	d, err := resolve(path)
	if err != nil {
		return failure(path, err)
	}
	if d.info != nil && d.info.Mode().IsRegular() {
		for _, name := range expand(inputs) {
			info, err := os.Stat(name)
			if name == input.Stdin {
				info, err = os.Stdin.Stat()
			}
			if err == nil && os.SameFile(info, d.info) {
				return failure(path, fmt.Errorf("it is the input %s", name))
			}
		}
	}
	if !d.replaceable() {
		return nil
	}
	f, err := d.create()
	if err != nil {
		return failure(path, err)
	}
	f.discard()
	return nil
}

// expand replaces folders and patterns with their files. Their faults are for the reader to report.
func expand(inputs []string) (files []string) {
	for _, name := range inputs {
		parts, _ := input.Expand(name)
		files = append(files, parts...)
	}
	return files
}

func failure(path string, err error) error {
	if path == Stdout {
		path = "standard output"
	}
	return fmt.Errorf("cannot write %s: %w", path, input.Cause(err))
}

// file is an output on the rank that creates it.
type file struct {
	*os.File
	destination destination
}

func (d destination) create() (*file, error) {
	if d.stream != nil {
		return &file{d.stream, d}, nil
	}
	if d.info != nil {
		// For an ordinary file this only asks for permission, which renaming would not.
		f, err := os.OpenFile(d.path, os.O_WRONLY, 0)
		if err != nil || !d.replaceable() {
			return &file{f, d}, err
		}
		_ = f.Close()
	}
	temporary := temporaryName(d.path)
	unfinished.Lock()
	defer unfinished.Unlock()
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, explainCreation(temporary, err)
	}
	unfinished.paths[temporary] = true
	if d.info != nil {
		_ = f.Chmod(d.info.Mode().Perm()) // some file systems have no modes
	}
	return &file{f, d}, nil
}

// finish puts the content on disk, still under its temporary name.
func (f *file) finish() error {
	if f.destination.stream != nil {
		return nil
	}
	if f.destination.replaceable() {
		if err := syncFile(f.File); err != nil {
			return err
		}
	}
	return f.Close()
}

func syncFile(f *os.File) error {
	if err := f.Sync(); !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	return nil
}

// publish gives a finished file its name.
func (f *file) publish() error {
	if !f.destination.replaceable() {
		return nil
	}
	unfinished.Lock()
	defer unfinished.Unlock()
	if !unfinished.paths[f.Name()] {
		return errors.New("interrupted")
	}
	err := os.Rename(f.Name(), f.destination.path)
	if err == nil {
		delete(unfinished.paths, f.Name())
	}
	return err
}

// discard removes the file unless it was published.
func (f *file) discard() {
	if f.destination.stream == nil {
		_ = f.Close()
	}
	discard(f.Name())
}
