package ids

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"

	"pgem/comm"
	"pgem/graphio/internal/table"
	"pgem/internal/request"
	"pgem/partition"
)

// samplesPerRank evens the shares of a sample sort to within about a fifth.
const samplesPerRank = 32

// order is numeric, for plainly spelled integers, or else that of bytes.
type order struct{ numeric bool }

func (o order) compare(a, b []byte) int {
	if !o.numeric {
		return bytes.Compare(a, b)
	}
	magnitude := cmp.Or(cmp.Compare(len(a), len(b)), bytes.Compare(a, b))
	switch {
	case a[0] != '-' && b[0] != '-':
		return magnitude
	case a[0] != b[0]:
		return cmp.Compare(a[0], b[0])
	}
	return -magnitude
}

// prefix maps ids to integers without reversing any two, so that most comparisons need not
// fetch a text. All ids share their first skip bytes.
func (o order) prefix(id []byte, skip int) uint64 {
	if !o.numeric {
		var start [8]byte
		copy(start[:], id[skip:])
		return binary.BigEndian.Uint64(start[:])
	}
	if number, ok := table.Natural(id); ok {
		return number + 1
	}
	if id[0] == '-' {
		return 0
	}
	return 1<<63 + 1
}

type entry struct {
	prefix uint64
	index  int
}

func (o order) sorted(texts *List) []entry {
	entries := make([]entry, texts.Len())
	if len(entries) == 0 {
		return nil
	}
	shared := texts.At(0)
	for i := range entries {
		for !bytes.HasPrefix(texts.At(i), shared) {
			shared = shared[:len(shared)-1]
		}
	}
	for i := range entries {
		entries[i] = entry{o.prefix(texts.At(i), len(shared)), i}
	}
	slices.SortFunc(entries, func(a, b entry) int {
		if a.prefix != b.prefix {
			return cmp.Compare(a.prefix, b.prefix)
		}
		return o.compare(texts.At(a.index), texts.At(b.index))
	})
	return entries
}

// splitters returns ids that cut those of all ranks into a range for each. Collective.
func (o order) splitters(c comm.Comm, texts *List) [][]byte {
	var own []byte
	for i := range min(samplesPerRank, texts.Len()) {
		// Staggered, since ranks that know the same ids would pick the same samples.
		at := (i*c.Size() + c.Rank()) * texts.Len() / (c.Size() * min(samplesPerRank, texts.Len()))
		own = Pack(own, texts.At(at))
	}
	var samples, splitters [][]byte
	for _, id := range Unpack(comm.Gather(c, own)) {
		samples = append(samples, id)
	}
	slices.SortFunc(samples, o.compare)
	for rank := 1; rank < c.Size() && len(samples) > 0; rank++ {
		splitters = append(splitters, samples[rank*len(samples)/c.Size()])
	}
	return splitters
}

// sortAcrossRanks numbers the distinct texts of all ranks by a sample sort, and returns the
// vertex of each of this rank's. Collective.
func sortAcrossRanks(c comm.Comm, texts *List, numeric bool) (*Table, []partition.Vertex, error) {
	o := order{numeric}
	splitters := o.splitters(c, texts)
	batch := request.NewBatch[byte, partition.Vertex](c)
	var packed []byte
	for i := range texts.Len() {
		rank, _ := slices.BinarySearchFunc(splitters, texts.At(i), o.compare)
		packed = Pack(packed[:0], texts.At(i))
		batch.AskList(rank, packed)
	}
	var known set
	replies := make([][]partition.Vertex, c.Size()) // indices in known, until those have numbers
	for rank, id := range Unpack(batch.Deliver()) {
		replies[rank] = append(replies[rank], partition.Vertex(known.intern(id)))
	}
	t, numbers, err := o.distribute(c, &known.List)
	if err != nil {
		return nil, nil, err
	}
	for _, list := range replies {
		for i, index := range list {
			list[i] = numbers[index]
		}
	}
	return t, batch.Reply(replies), nil
}

// distribute numbers this rank's range of distinct ids, and sends each to its owner. Collective.
func (o order) distribute(c comm.Comm, distinct *List) (*Table, []partition.Vertex, error) {
	var first, total int64
	for rank, count := range comm.Gather(c, []int64{int64(distinct.Len())}) {
		if rank == c.Rank() {
			first = total
		}
		total += count[0]
	}
	layout, err := partition.NewLayout(c, total)
	if err != nil {
		return nil, nil, err
	}
	numbers, out := make([]partition.Vertex, distinct.Len()), make([][]byte, c.Size())
	for i, e := range o.sorted(distinct) {
		numbers[e.index] = partition.Vertex(first) + partition.Vertex(i)
		rank, _ := layout.Locate(numbers[e.index])
		out[rank] = Pack(out[rank], distinct.At(e.index))
	}
	t := &Table{Layout: layout, Numeric: o.numeric, texts: &List{}}
	for _, id := range Unpack(comm.Exchange(c, out)) {
		t.texts.Add(id)
	}
	t.dropConsecutive(c)
	return t, numbers, nil
}

// dropConsecutive forgets the texts if they count up, as 1.0, 2.0, 3.0 do. Collective.
func (t *Table) dropConsecutive(c comm.Comm) {
	const none = -1 << 63
	highest, negatedLowest, irregular := int64(none), int64(none), int64(0)
	for v := range t.Owned() {
		id, ok := table.Natural(t.texts.At(int(v)))
		if !ok {
			irregular = 1
			break
		}
		first := int64(id) - int64(t.Vertex(v))
		highest, negatedLowest = max(highest, first), max(negatedLowest, -first)
	}
	if most := comm.Max(c, highest, negatedLowest, irregular); t.Numeric && most[2] == 0 && most[0] >= 0 && most[0] == -most[1] {
		t.first, t.texts = most[0], nil
	}
}
