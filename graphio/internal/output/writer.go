package output

import (
	"cmp"
	"fmt"
	"os"
	"slices"

	"pgem/comm"
	"pgem/graphio/internal/input"
	"pgem/internal/base/mem"
)

// BlockBytes is the unit of writing and of compression. Each write starts at a multiple of it, so
// no two hosts write to one page, which NFS's caches could mix up, nor to one stripe of Lustre's
// default size.
const BlockBytes = 1 << 20

// Writer is an output that the ranks write together. It keeps its first error for Finish.
//
// Text goes through plain and compress if the output is compressed, and then through blocks.
type Writer struct {
	c    comm.Comm
	path string
	err  error

	plain      cutter
	compress   compressor
	compressed []byte
	blocks     cutter

	file *file // on rank 0
	// shared says that all ranks write. The others then have rank 0's temporary file as part.
	shared, settled bool
	part            *os.File
	wrote           bool
}

// Create starts an output, compressed if its extension says so. Every rank must call it, and
// defer Discard.
func Create(c comm.Comm, path string, blockBytes int) *Writer {
	w := &Writer{c: c, path: path, compress: newCompressor(path)}
	w.plain, w.blocks = cutter{size: blockBytes, use: w.compressBlocks}, cutter{size: blockBytes, use: w.write}
	if c.Rank() == 0 {
		var d destination
		if d, w.err = resolve(path); w.err == nil {
			w.file, w.err = d.create()
		}
	}
	return w
}

// share settles who writes: all ranks if all can open the temporary file, and otherwise rank 0.
// The file's name is new and random, so no other host has one like it. Collective.
func (w *Writer) share() {
	if w.settled {
		return
	}
	var name []byte
	if w.c.Rank() == 0 && w.err == nil && w.file.destination.replaceable() {
		name = []byte(w.file.Name())
	}
	name, w.settled = comm.Broadcast(w.c, 0, name), true
	if len(name) == 0 {
		return
	}
	able := true
	if w.c.Rank() > 0 {
		var err error
		w.part, err = os.OpenFile(string(name), os.O_WRONLY, 0)
		able = err == nil && (w.c.Transport() == comm.InProcess || takesSeveralWriters(w.part))
	}
	if w.shared = comm.Min(w.c, int64(mem.Bit(able)))[0] == 1; !w.shared {
		w.closePart()
	}
}

// Put writes rank 0's text, and ignores that of the others.
func (w *Writer) Put(text []byte) {
	switch {
	case w.c.Rank() > 0:
	case w.compress == nil:
		w.blocks.add(text)
	default:
		w.plain.add(text)
		w.blocks.add(w.takeCompressed())
	}
}

// PutEach writes each rank's piece in turn. Collective.
func (w *Writer) PutEach(piece []byte) {
	w.share()
	if w.compress != nil {
		w.plain.addAll(w.c, piece)
		piece = w.takeCompressed()
	}
	if w.shared {
		w.blocks.addAll(w.c, piece)
		return
	}
	out := make([][]byte, w.c.Size())
	out[0] = piece
	for _, theirs := range comm.Exchange(w.c, out) {
		if w.c.Rank() == 0 {
			w.blocks.add(theirs)
		}
	}
}

func (w *Writer) compressBlocks(blocks []byte, at int64) {
	if len(blocks) == 0 && at == 0 && w.err == nil { // an empty file is not a compressed one
		w.compressed, w.err = w.compress(w.compressed, nil)
	}
	for block := range slices.Chunk(blocks, w.plain.size) {
		if w.err == nil {
			w.compressed, w.err = w.compress(w.compressed, block)
		}
	}
}

// takeCompressed's result is valid until the next block is compressed.
func (w *Writer) takeCompressed() []byte {
	taken := w.compressed
	w.compressed = w.compressed[:0]
	return taken
}

func (w *Writer) write(blocks []byte, at int64) {
	switch {
	case w.err != nil:
	case w.c.Rank() > 0:
		_, w.err = w.part.WriteAt(blocks, at)
		w.wrote = true
	case w.shared:
		_, w.err = w.file.WriteAt(blocks, at)
	default:
		_, w.err = w.file.Write(blocks)
	}
}

// Finish puts an output on disk, still under its temporary name. Every rank closes it, which is when
// NFS promises that other hosts see what it wrote. Collective.
func Finish(c comm.Comm, w *Writer) error {
	err := w.finish()
	if err != nil {
		err = failure(w.path, err)
	}
	return comm.Agree(c, err)
}

// Publish gives finished outputs their names, after removing the files that they would contradict.
// Collective.
func Publish(c comm.Comm, stale []string, outputs ...*Writer) (err error) {
	if c.Rank() == 0 {
		err = publish(stale, outputs)
	}
	return comm.Agree(c, err)
}

func publish(stale []string, outputs []*Writer) error {
	for _, path := range stale {
		if err := os.Remove(path); err != nil {
			return fmt.Errorf("cannot remove the outdated %s: %w", path, input.Cause(err))
		}
	}
	for _, w := range outputs {
		if err := w.file.publish(); err != nil {
			return failure(w.path, err)
		}
	}
	return nil
}

func (w *Writer) finish() error {
	if w.c.Rank() > 0 {
		if w.wrote && w.err == nil {
			w.err = cmp.Or(syncFile(w.part), w.part.Close())
		}
		w.closePart()
		return w.err
	}
	if w.compress != nil {
		w.plain.flush()
		w.blocks.add(w.takeCompressed())
	}
	if w.blocks.flush(); w.err != nil {
		return w.err
	}
	return w.file.finish()
}

func (w *Writer) closePart() {
	if w.part != nil {
		_ = w.part.Close() // nothing was written, or it is not wanted
		w.part = nil
	}
}

// Discard removes what was written, unless it was published.
func (w *Writer) Discard() {
	if w.closePart(); w.file != nil {
		w.file.discard()
	}
}
