// Package input turns a file or standard input into chunks of UTF-8 lines, shared out
// among the ranks. It hides compression, encodings and line ends from the parsers.
package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"pgem/comm"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// File is an input that all ranks read together.
type File struct {
	// Name is what messages call the file.
	Name string
	// Head is the start of the decoded content, the same on every rank. It holds the
	// leading comments and a sample of what follows them, and may end inside a line.
	Head []byte
	// Whole reports that Head is all of the content.
	Whole bool
	// AfterRound, if set, may stop a Scan, on all ranks or none. It learns the records so far, and
	// their share of the content's bytes, which is 0 if its length is unknown.
	AfterRound func(records int64, share float64) error

	c        comm.Comm
	minChunk int64
	// direct is set on every rank if each can read its own byte ranges. Otherwise rank 0
	// has the content, from the start of Head, in stream.
	direct  *io.SectionReader
	stream  io.Reader
	closers []func()
}

// Open opens a path or standard input, to be read in chunks of minChunk bytes or more. Collective.
func Open(c comm.Comm, path string, minChunk int64) (*File, error) {
	f := &File{Name: path, c: c, minChunk: minChunk}
	if path == Stdin {
		f.Name = "standard input"
	}
	var found survey
	var err error
	if c.Rank() == 0 {
		found, err = f.survey(path)
	}
	if err = comm.Agree(c, err); err != nil {
		f.Close()
		return nil, err
	}
	found = comm.Broadcast(c, 0, []survey{found})[0]
	f.Head, f.Whole = comm.Broadcast(c, 0, f.Head), found.whole
	if found.plain {
		f.openDirect(path, found)
	}
	return f, nil
}

// survey is what rank 0 learns from the start of a file.
type survey struct {
	whole      bool
	plain      bool // the bytes from start to end need no decoding
	start, end int64
}

func (f *File) survey(path string) (survey, error) {
	var found survey
	file := os.Stdin
	if path != Stdin {
		var err error
		if file, err = f.open(path); err != nil {
			return found, f.Errorf(0, "%w", Cause(err))
		}
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			found.plain, found.end = info.Size() > 0, info.Size()
		}
	}
	d := decoder{source: file}
	err := d.decode()
	f.closers = append(f.closers, d.close)
	if err != nil {
		return found, f.Errorf(int64(bytes.Count(d.head, newline))+1, "%w", Cause(err))
	}
	f.Head, f.stream = d.head, d.content()
	found.whole, found.start = d.ended, d.markBytes
	found.plain = found.plain && !d.translated
	return found, nil
}

// openDirect leaves the reading to rank 0 unless all ranks see the file, as they may not
// when it is on one node's own disk.
func (f *File) openDirect(path string, found survey) {
	var seen int64
	file, err := f.open(path)
	if err == nil {
		if info, err := file.Stat(); err == nil && info.Size() == found.end {
			seen = 1
		}
	}
	if comm.Min(f.c, seen)[0] == 1 {
		f.direct = io.NewSectionReader(file, found.start, found.end-found.start)
	}
}

func (f *File) open(path string) (*os.File, error) {
	file, err := os.Open(path)
	if err == nil {
		f.closers = append(f.closers, func() { _ = file.Close() })
	}
	return file, err
}

// Close frees what Open took.
func (f *File) Close() {
	for _, closer := range f.closers {
		closer()
	}
}

// Size is the length of the content, if that is known before reading it.
func (f *File) Size() (size int64, known bool) {
	if f.direct != nil {
		return f.direct.Size(), true
	}
	return int64(len(f.Head)), f.Whole
}

// Stream returns all of the content on rank 0, for a format that must be read in order.
func (f *File) Stream() io.Reader { return f.stream }

// Seekable gives the content to the first readers ranks: to all if it is a plain file, or
// else to rank 0, as a temporary copy of limit bytes at most. Collective.
func (f *File) Seekable(limit int64) (content io.ReaderAt, size int64, readers int, err error) {
	if f.direct != nil {
		return f.direct, f.direct.Size(), f.c.Size(), nil
	}
	if f.c.Rank() == 0 {
		if content, size, err = f.spool(limit); err != nil {
			err = f.Errorf(0, "%w", err)
		}
	}
	if err = comm.Agree(f.c, err); err != nil {
		return nil, 0, 0, err
	}
	return content, comm.Max(f.c, size)[0], 1, nil
}

func (f *File) spool(limit int64) (io.ReaderAt, int64, error) {
	file, err := os.CreateTemp("", "pgem-")
	if err != nil {
		return nil, 0, err
	}
	// Removed while open, so that nothing stays behind however the process ends.
	_ = os.Remove(file.Name())
	f.closers = append(f.closers, func() { _ = file.Close() })
	size, err := io.Copy(file, io.LimitReader(f.stream, limit))
	return file, size, err
}

// Errorf returns an error that names the file and, unless it is 0, a line.
func (f *File) Errorf(line int64, format string, args ...any) error {
	if line == 0 {
		return fmt.Errorf("%s: %w", f.Name, fmt.Errorf(format, args...))
	}
	return fmt.Errorf("%s: line %d: %w", f.Name, line, fmt.Errorf(format, args...))
}

// Cause strips the operation and the path from an error of the file system.
func Cause(err error) error {
	if onPath, ok := errors.AsType[*fs.PathError](err); ok {
		return onPath.Err
	}
	return err
}
