// Package input turns a file or standard input into chunks of UTF-8 lines, shared out
// among the ranks. It hides compression, encodings and line ends from the parsers.
package input

import (
	"bufio"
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
	// Notes and Warnings say why rank 0 reads a plain file alone. They are the same on every rank.
	Notes, Warnings []string

	c        comm.Comm
	minChunk int64
	file     *os.File
	// The first readers ranks can read any range of the content, which has size bytes. There
	// are none unless the file is plain.
	readers int
	content *io.SectionReader
	size    int64
	// stream is the content on rank 0, from the start of Head.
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
		f.share(path, found)
	}
	return f, nil
}

// survey is what rank 0 learns from the start of a file.
type survey struct {
	identity
	whole bool
	plain bool // the bytes from start on need no decoding
	start int64
}

func (f *File) survey(path string) (survey, error) {
	var found survey
	if f.file = os.Stdin; path != Stdin {
		if err := f.open(path); err != nil {
			return found, f.Errorf(0, "%w", Cause(err))
		}
	}
	block := int64(sampleBytes)
	if info, err := f.file.Stat(); err == nil && info.Mode().IsRegular() {
		found.identity, found.plain = identify(f.file, info), path != Stdin && info.Size() > 0
		block = min(info.Size(), BlockBytes)
	}
	d := decoder{source: &blockReader{source: f.file, block: int(block)}}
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

// blockReader reads whole blocks for a decoder, which asks for a few kilobytes at a time. It has no
// buffer until then, so the head of a plain file costs none.
type blockReader struct {
	source io.Reader
	block  int // 0 once source has its buffer
}

func (r *blockReader) Read(p []byte) (int, error) {
	if r.block > 0 && len(p) < sampleBytes {
		r.source, r.block = bufio.NewReaderSize(r.source, r.block), 0
	}
	return r.source.Read(p)
}

func (f *File) open(path string) error {
	file, err := os.Open(path)
	if err == nil {
		f.file, f.closers = file, append(f.closers, func() { _ = file.Close() })
	}
	return err
}

// Close frees what Open took.
func (f *File) Close() {
	for _, closer := range f.closers {
		closer()
	}
}

// Size is the length of the content, if that is known before reading it.
func (f *File) Size() (size int64, known bool) {
	if f.readers > 0 {
		return f.size, true
	}
	return int64(len(f.Head)), f.Whole
}

// Stream returns all of the content on rank 0, for a format that must be read in order.
func (f *File) Stream() io.Reader { return f.stream }

// Seekable gives the content to the first readers ranks. Unless the file is plain, that is
// rank 0, with a temporary copy of limit bytes at most. Collective.
func (f *File) Seekable(limit int64) (content io.ReaderAt, size int64, readers int, err error) {
	if f.readers > 0 {
		return f.content, f.size, f.readers, nil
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
