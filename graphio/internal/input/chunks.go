package input

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"pgem/comm"
	"pgem/internal/base/mem"
	"pgem/internal/base/pages"
)

// Padding is how far a parser may read past the end of a chunk.
const Padding = 64

const (
	// rounds bounds the collectives of a plain file, and makes buffers a small part of it.
	rounds   = 40
	maxChunk = 64 << 20
	// minSharedChunk is the least that a rank reads of a file that has no block for each.
	minSharedChunk = 64 << 10
	// maxRound bounds what rank 0 holds of a stream.
	maxRound = 64 << 20
	// lookAhead is read with each chunk, and usually holds the end of its last line.
	lookAhead = 16 << 10
)

// BlockBytes is the least that is worth a request to a parallel file system, or a round of collectives.
const BlockBytes = 1 << 20

// ChunkSize is how many of a file's bytes each of its readers takes in a round.
func (f *File) ChunkSize(size int64, readers int) int64 {
	// A small file is still spread over the ranks: its rows take many times the room of its text.
	least := min(f.minChunk, max(size/int64(readers)+1, minSharedChunk))
	return min(max(size/int64(readers*rounds)+1, least), maxChunk)
}

type chunker interface {
	// next returns this rank's lines of the next round, and an error if what follows them
	// cannot be read. At least one rank learns that a round is the last. Collective.
	next() (chunk []byte, last bool, err error)
	// release frees the last chunk.
	release()
}

func (f *File) chunks(start int64, limit LineLimit) chunker {
	if f.readers < f.c.Size() {
		return &distributor{c: f.c, stream: f.stream, skip: start, minChunk: f.minChunk, limit: limit, mail: comm.NewMailbox[byte](f.c)}
	}
	size := f.ChunkSize(f.size-start, f.c.Size())
	return &ranges{
		file: f.content, start: start, size: size, limit: limit,
		at: start + size*int64(f.c.Rank()), stride: size * int64(f.c.Size()),
	}
}

// ranges gives a rank the lines that start in its own byte ranges of a plain file.
type ranges struct {
	file         *io.SectionReader
	start, at    int64
	size, stride int64
	limit        LineLimit
	buffer       []byte
}

func (r *ranges) next() (chunk []byte, last bool, err error) {
	lo, hi := r.at, min(r.at+r.size, r.file.Size())
	r.at += r.stride
	last = hi == r.file.Size()
	if lo >= hi {
		return nil, last, nil
	}
	// The byte before the range tells whether a line starts with it.
	from := max(r.start, lo-1)
	if chunk, err = r.read(from, from, min(hi+lookAhead, r.file.Size())); err != nil {
		return nil, last, err
	}
	inRange, first := chunk[:hi-1-from], 0
	if lo > r.start {
		if first = bytes.IndexByte(inRange, '\n') + 1; first == 0 {
			return nil, last, nil
		}
	}
	if i := bytes.IndexByte(chunk[len(inRange):], '\n'); i >= 0 {
		return chunk[first : len(inRange)+i+1], last, nil
	}
	lastLine := bytes.LastIndexByte(inRange, '\n') + 1
	end, err := r.lineEnd(from+int64(lastLine), from+int64(len(chunk)))
	if err != nil {
		return chunk[first:lastLine], last, err
	}
	if end != from+int64(len(chunk)) {
		if chunk, err = r.read(from, from+int64(len(chunk)), end); err != nil {
			return nil, last, err
		}
	}
	return append(chunk[first:], '\n'), last, nil
}

func (r *ranges) release() { pages.Release(r.buffer) }

// read returns a range of the file, of which the buffer already holds what precedes next.
func (r *ranges) read(from, next, to int64) ([]byte, error) {
	r.buffer = slices.Grow(r.buffer[:next-from], int(to-next)+1+Padding)[:to-from]
	return r.buffer, ReadAt(r.file, r.buffer[next-from:], next)
}

// lineEnd finds the end of a long line, at or after next, without keeping the line.
func (r *ranges) lineEnd(start, next int64) (int64, error) {
	var window []byte
	end := min(start+int64(r.limit.Bytes)+1, r.file.Size())
	for at := next; at < end; at += int64(len(window)) {
		window = mem.Resize(window, int(min(max(4*lookAhead, at-start), 4*BlockBytes, end-at)))
		if err := ReadAt(r.file, window, at); err != nil {
			return 0, err
		}
		if i := bytes.IndexByte(window, '\n'); i >= 0 {
			return at + int64(i), nil
		}
	}
	if end-start > int64(r.limit.Bytes) {
		return 0, r.limit.Refusal()
	}
	return end, nil
}

// ReadAt fills p from a range that the file held when it was opened.
func ReadAt(file io.ReaderAt, p []byte, at int64) error {
	n, err := file.ReadAt(p, at)
	if n == len(p) {
		return nil
	}
	if errors.Is(err, io.EOF) {
		return errors.New("the file shrank while it was read")
	}
	return Cause(err)
}

// distributor has rank 0 read a stream and distribute its lines. Rank 0 takes the first lines of each
// round, so an error has to wait for a round of its own.
type distributor struct {
	c        comm.Comm
	mail     *comm.Mailbox[byte]
	stream   io.Reader
	skip     int64
	minChunk int64
	limit    LineLimit
	sent     int64
	buffer   []byte
	used     int // bytes of buffer that were sent; an unfinished line follows
	ended    bool
	err      error
}

func (d *distributor) next() (chunk []byte, last bool, err error) {
	if d.c.Rank() != 0 {
		padded := d.mail.Exchange()[0]
		return padded[:len(padded)-Padding], false, nil
	}
	var text []byte
	if err = d.err; err == nil {
		text = d.lines()
	}
	for rank := range d.c.Size() {
		end := len(text) / (d.c.Size() - rank)
		if i := bytes.IndexByte(text[max(0, end-1):], '\n'); i >= 0 {
			end = max(0, end-1) + i + 1
		}
		if rank == 0 {
			chunk = text[:end]
		} else {
			d.mail.Out[rank] = slices.Grow(text, Padding)[:end+Padding] // a list arrives with no room to spare
		}
		text = text[end:]
	}
	d.mail.Exchange()
	return chunk, d.ended, err
}

func (d *distributor) release() { pages.Release(d.buffer) }

// lines reads a round's worth. Rounds grow with the stream, to keep their number low.
func (d *distributor) lines() []byte {
	if _, d.err = io.CopyN(io.Discard, d.stream, d.skip); d.err != nil {
		return nil
	}
	d.skip = 0
	d.buffer = d.buffer[:copy(d.buffer, d.buffer[d.used:])]
	size := int(min(max(d.sent/8, d.minChunk*int64(d.c.Size())), maxRound))
	for d.used = 0; d.used == 0 && !d.ended && d.err == nil; size = min(3*len(d.buffer), d.limit.Bytes+1-len(d.buffer)) {
		unfinished := len(d.buffer)
		d.buffer = pages.Reserve(d.buffer, size+Padding, 0)
		d.buffer, d.ended, d.err = readUpTo(d.stream, d.buffer, unfinished+size)
		// The search forwards is many times faster over a line that does not end.
		if bytes.IndexByte(d.buffer[unfinished:], '\n') >= 0 {
			d.used = bytes.LastIndexByte(d.buffer, '\n') + 1
		}
		if len(d.buffer)-d.used > d.limit.Bytes {
			d.ended, d.err = false, d.limit.Refusal()
		}
	}
	if d.ended && d.used < len(d.buffer) {
		d.buffer = slices.Grow(append(d.buffer, '\n'), Padding)
		d.used = len(d.buffer)
	}
	d.sent += int64(d.used)
	return d.buffer[:d.used]
}
