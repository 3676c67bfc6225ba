// Package ids numbers the ids that a file gives its vertices, and remembers them. Ids are in
// numeric order if all are integers, and otherwise in byte order. No rank holds them all.
package ids

import (
	"hash/crc32"
	"strconv"

	"pgem/comm"
	"pgem/graphio/internal/table"
	"pgem/internal/base/hash"
	"pgem/partition"
)

// Missing stands for an id that no vertex has.
const Missing partition.Vertex = -1

// Table knows the ids of the vertices that a rank owns.
type Table struct {
	partition.Layout
	// Numeric reports that all ids are integers.
	Numeric bool

	first int64
	texts *List // by Local; nil if the ids count up from first
}

// Consecutive returns the table of ids that count up from first.
func Consecutive(layout partition.Layout, first int64) *Table {
	return &Table{Layout: layout, Numeric: true, first: first}
}

// First returns the id of vertex 0, if the ids count up from it.
func (t *Table) First() (id int64, consecutive bool) { return t.first, t.texts == nil }

// Append appends the id of an owned vertex.
func (t *Table) Append(dst []byte, v partition.Local) []byte {
	if t.texts == nil {
		return strconv.AppendUint(dst, uint64(t.first)+uint64(t.Vertex(v)), 10)
	}
	return append(dst, t.texts.At(int(v))...)
}

// Fetch returns the ids of any vertices. Collective.
func (t *Table) Fetch(c comm.Comm, vertices []partition.Vertex) *List {
	questions := make([][]partition.Local, c.Size())
	for _, v := range vertices {
		rank, local := t.Locate(v)
		questions[rank] = append(questions[rank], local)
	}
	answers := make([][]byte, c.Size())
	var id []byte
	for rank, locals := range comm.Exchange(c, questions) {
		for _, v := range locals {
			id = t.Append(id[:0], v)
			answers[rank] = Pack(answers[rank], id)
		}
	}
	answers = comm.Exchange(c, answers)
	fetched := &List{}
	for _, v := range vertices {
		rank, _ := t.Locate(v)
		id, answers[rank] = Cut(answers[rank])
		fetched.Add(id)
	}
	return fetched
}

// Find returns the vertex of each id, or Missing. Collective.
func (t *Table) Find(c comm.Comm, wanted *List) []partition.Vertex {
	var scratch []byte
	plain := func(i int) []byte {
		if _, ok := table.Natural(wanted.At(i)); t.Numeric && !ok {
			scratch, _ = table.AppendInteger(scratch[:0], wanted.At(i))
			return scratch
		}
		return wanted.At(i)
	}
	found := make([]partition.Vertex, wanted.Len())
	if t.texts == nil {
		for i := range found {
			found[i] = Missing
			if id, ok := table.Natural(plain(i)); ok && id-uint64(t.first) < uint64(t.Vertices()) {
				found[i] = partition.Vertex(id - uint64(t.first))
			}
		}
		return found
	}
	known, vertices := t.directory(c)
	questions := make([][]byte, c.Size())
	for i := range found {
		id := plain(i)
		rank := keeper(id, c.Size())
		questions[rank] = Pack(questions[rank], id)
	}
	answers := make([][]partition.Vertex, c.Size())
	for rank, id := range Unpack(comm.Exchange(c, questions)) {
		v := Missing
		if i := known.index(id); i >= 0 {
			v = vertices[i]
		}
		answers[rank] = append(answers[rank], v)
	}
	answers = comm.Exchange(c, answers)
	for i := range found {
		rank := keeper(plain(i), c.Size())
		found[i], answers[rank] = answers[rank][0], answers[rank][1:]
	}
	return found
}

// keeper is the rank that answers for an id.
func keeper(id []byte, ranks int) int {
	return int(hash.Below(hash.Mix(uint64(crc32.ChecksumIEEE(id))), uint64(ranks)))
}

// directory returns the ids that this rank answers for, and their vertices. Collective.
func (t *Table) directory(c comm.Comm) (known *set, vertices []partition.Vertex) {
	texts, owners := make([][]byte, c.Size()), make([][]partition.Vertex, c.Size())
	for v := range t.Owned() {
		id := t.texts.At(int(v))
		rank := keeper(id, c.Size())
		texts[rank], owners[rank] = Pack(texts[rank], id), append(owners[rank], t.Vertex(v))
	}
	known = &set{}
	for _, id := range Unpack(comm.Exchange(c, texts)) {
		known.intern(id)
	}
	for _, list := range comm.Exchange(c, owners) {
		vertices = append(vertices, list...)
	}
	return known, vertices
}
