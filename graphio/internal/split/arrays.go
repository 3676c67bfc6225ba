package split

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"strconv"
	"unicode/utf8"

	"pgem/graphio/internal/numpy"
	"pgem/partition"
)

func append32[T ~int32 | ~int64 | ~uint64](dst []byte, x T) []byte {
	return binary.LittleEndian.AppendUint32(dst, uint32(x))
}

func append64[T ~int64 | ~uint64](dst []byte, x T) []byte {
	return binary.LittleEndian.AppendUint64(dst, uint64(x))
}

// writing is a batch whose files are open.
type writing struct {
	*batch
	own   []*partFile // those that this rank writes
	sizes []int64     // of the parts
}

type partFile struct {
	*numpy.Writer
	file   *os.File
	number int // in the batch
	// These have the same parts, since each edge has two arcs.
	senders, receivers runs
}

// write is collective.
func (b *batch) write() {
	w := writing{batch: b}
	for i := range b.files {
		if w.sizes = append(w.sizes, b.size(b.first+i)); b.writer(i) == b.c.Rank() {
			file := b.folder.Create(fmt.Sprintf("part-%d.npz", b.first+i))
			w.own = append(w.own, &partFile{Writer: numpy.NewWriter(file), file: file, number: i})
		}
	}
	w.writeScalars()
	w.writeIDs()
	w.writeRows()
	if values, columns := b.Graph.VertexWeights(); columns > 0 {
		w.writeVertexValues("vertex_weights", values, int64(columns))
	}
	if sizes := b.Graph.VertexSizes(); sizes != nil {
		w.writeVertexValues("vertex_sizes", sizes)
	}
	w.writeBorder()
	for _, f := range w.own {
		w.finish(f)
	}
}

// opened returns a file that this rank writes.
func (w writing) opened(file int) *partFile { return w.own[file/len(w.folder.Writers)] }

func (w writing) put(file int, items []byte) { w.opened(file).Put(items) }

// begin starts a vector in each file.
func (w writing) begin(name string, t numpy.Type, lengths []int64) {
	for _, f := range w.own {
		f.Begin(name, t, lengths[f.number])
	}
}

// byVertex describes an array with an item for each vertex of a part.
func (w writing) byVertex(itemBytes int, format func(dst []byte, file, row int) []byte) rows {
	return rows{itemBytes: itemBytes, lengths: w.sizes, span: w.arcs.span, places: w.indices, format: format}
}

// rows describes an array with a row for each entry.
func (l *lists) rows(itemBytes int, format func(dst []byte, file, row int) []byte) rows {
	return rows{itemBytes, l.lengths, l.span, l.places, l.chosen, format}
}

// writeScalars is collective.
func (w writing) writeScalars() {
	parts := make([]partition.Vertex, len(w.own))
	for i, f := range w.own {
		parts[i] = partition.Vertex(w.first + f.number)
	}
	labelOf := func(i int) []byte { return strconv.AppendInt(nil, int64(parts[i]), 10) }
	if w.Names != nil {
		labelOf = w.Names.Fetch(w.c, parts).At
	}
	for i, f := range w.own {
		text := numpy.Text(utf8.RuneCount(labelOf(i)))
		f.Begin("label", text)
		f.Put(text.AppendText(nil, labelOf(i)))
		f.Begin("parts", numpy.Int64)
		f.Put(append64(nil, int64(w.Parts)))
		f.Begin("owned", numpy.Int64)
		f.Put(append64(nil, w.sizes[f.number]))
	}
}

// writeRows leaves weights that are all 1 to finish. Collective.
func (w writing) writeRows() {
	for _, f := range w.own {
		f.Begin("indptr", numpy.Int64, w.sizes[f.number]+1)
	}
	w.stream(w.byVertex(8, func(dst []byte, _, i int) []byte { return append64(dst, w.arcs.places[i]) }), w.put)
	for _, f := range w.own {
		f.Put(append64(nil, w.arcs.lengths[f.number]))
	}
	var row []uint64
	w.begin("indices", numpy.Int32, w.arcs.lengths)
	w.stream(w.arcs.rows(4, func(dst []byte, file, i int) []byte {
		row = w.localRow(row[:0], file, w.vertices[i])
		for _, arc := range row {
			dst = append32(dst, arc>>32)
		}
		return dst
	}), w.put)
	if w.unitWeights {
		return
	}
	w.begin("weights", numpy.Float64, w.arcs.lengths)
	w.stream(w.arcs.rows(8, func(dst []byte, file, i int) []byte {
		weights := w.Graph.Weights(w.vertices[i])
		row = w.localRow(row[:0], file, w.vertices[i])
		for _, arc := range row {
			dst = append64(dst, weights[uint32(arc)])
		}
		return dst
	}), w.put)
}

// writeVertexValues writes a vector, or a matrix if it is given the number of columns. Collective.
func (w writing) writeVertexValues(name string, values []partition.Weight, columns ...int64) {
	for _, f := range w.own {
		f.Begin(name, numpy.Float64, append([]int64{w.sizes[f.number]}, columns...)...)
	}
	each := 1
	for _, length := range columns {
		each *= int(length)
	}
	w.stream(w.byVertex(8*each, func(dst []byte, _, i int) []byte {
		for _, value := range values[int(w.vertices[i])*each:][:each] {
			dst = append64(dst, value)
		}
		return dst
	}), w.put)
}

// writeBorder is collective.
func (w writing) writeBorder() {
	owners := w.halo.rows(4, func(dst []byte, _, i int) []byte { return append32(dst, w.addresses[w.haloCells[i]].part) })
	w.begin("halo_part", numpy.Int32, w.halo.lengths)
	w.stream(owners, func(file int, items []byte) {
		w.put(file, items)
		w.opened(file).senders.add(items)
	})
	receivers := w.sends.rows(4, func(dst []byte, file, i int) []byte { return append32(dst, w.sends.entry(file, i)/w.sizes[file]) })
	w.stream(receivers, func(file int, items []byte) { w.opened(file).receivers.add(items) })
	w.begin("send_indices", numpy.Int32, w.sends.lengths)
	w.stream(w.sends.rows(4, func(dst []byte, file, i int) []byte { return append32(dst, w.sends.entry(file, i)%w.sizes[file]) }), w.put)
}

// finish adds the arrays that need no other rank, and closes the file.
func (w writing) finish(f *partFile) {
	neighbors := int64(len(f.senders.parts) / 4)
	f.Begin("neighbors", numpy.Int32, neighbors)
	f.Put(f.senders.parts)
	f.Begin("send_indptr", numpy.Int64, neighbors+1)
	f.Put(append64(f.receivers.starts, f.receivers.items))
	f.Begin("halo_indptr", numpy.Int64, neighbors+1)
	f.Put(append64(f.senders.starts, f.senders.items))
	if w.unitWeights {
		f.Repeat("weights", numpy.Float64, append64(nil, math.Float64bits(1)), w.arcs.lengths[f.number])
	}
	w.folder.Fail(f.Close(author))
	w.folder.Close(f.file)
}

// runs finds where each part starts in a sorted array of them.
type runs struct {
	parts, starts []byte
	items         int64
}

func (r *runs) add(items []byte) {
	for ; len(items) > 0; items, r.items = items[4:], r.items+1 {
		if r.items == 0 || [4]byte(items) != [4]byte(r.parts[len(r.parts)-4:]) {
			r.parts, r.starts = append(r.parts, items[:4]...), append64(r.starts, r.items)
		}
	}
}
