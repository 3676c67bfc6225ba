package split

import (
	"strconv"
	"unicode/utf8"

	"pgem/comm"
	"pgem/graphio/internal/ids"
	"pgem/graphio/internal/numpy"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// idType is the first of int64, uint64 and text that holds all ids. Collective.
func idType(c comm.Comm, table *ids.Table) numpy.Type {
	if _, consecutive := table.First(); consecutive {
		return numpy.Int64
	}
	notSigned, notUnsigned, characters := !table.Numeric, !table.Numeric, 0
	var id []byte
	for v := range table.Owned() {
		id = table.Append(id[:0], v)
		if characters = max(characters, utf8.RuneCount(id)); !notSigned {
			_, err := strconv.ParseInt(string(id), 10, 64)
			notSigned = err != nil
		}
		if !notUnsigned {
			_, err := strconv.ParseUint(string(id), 10, 64)
			notUnsigned = err != nil
		}
	}
	switch most := comm.Max(c, int64(mem.Bit(notSigned)), int64(mem.Bit(notUnsigned)), int64(characters)); {
	case most[0] == 0:
		return numpy.Int64
	case most[1] == 0:
		return numpy.Uint64
	default:
		return numpy.Text(int(most[2]))
	}
}

func (s *splitter) appendID(dst, id []byte) []byte {
	switch s.idType {
	case numpy.Int64:
		number, _ := strconv.ParseInt(string(id), 10, 64)
		return append64(dst, number)
	case numpy.Uint64:
		number, _ := strconv.ParseUint(string(id), 10, 64)
		return append64(dst, number)
	}
	return s.idType.AppendText(dst, id)
}

// writeIDs is collective.
func (w writing) writeIDs() {
	for _, f := range w.own {
		f.Begin("ids", w.idType, w.sizes[f.number]+w.halo.lengths[f.number])
	}
	var id []byte
	w.stream(w.byVertex(w.idType.Bytes, func(dst []byte, _, i int) []byte {
		id = w.IDs.Append(id[:0], w.vertices[i])
		return w.appendID(dst, id)
	}), w.put)

	first, consecutive := w.IDs.First()
	format := func(dst []byte, _, i int) []byte { return append64(dst, first+int64(w.Graph.VertexAt(w.haloCells[i]))) }
	if !consecutive {
		var wanted []partition.Vertex
		asked := make([]uint32, len(w.haloCells))
		for i, cell := range w.haloCells {
			if w.halo.chosen[i] {
				asked[i], wanted = uint32(len(wanted)), append(wanted, w.Graph.VertexAt(cell))
			}
		}
		fetched := w.IDs.Fetch(w.c, wanted)
		format = func(dst []byte, _, i int) []byte { return w.appendID(dst, fetched.At(int(asked[i]))) }
	}
	w.stream(w.halo.rows(w.idType.Bytes, format), w.put)
}
