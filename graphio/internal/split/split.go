// Package split writes a file for each part of a partition, with the part's rows in local numbers,
// its halo, and what it must send to its neighbours. docs/split.md describes the files.
//
// The graph stays where it is, and no rank holds a whole part. The files are written in batches, each file
// by one rank. For each array the ranks first agree where every row belongs
// (lists.go), and then send their rows to the writer, one window of the array after another (stream.go).
package split

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"

	"pgem/comm"
	"pgem/ghost"
	"pgem/graphio/internal/ids"
	"pgem/graphio/internal/numpy"
	"pgem/graphio/internal/output"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// Partition is what is to be written.
type Partition struct {
	// Graph has the bits of float64 numbers for all its weights and sizes.
	Graph *ghost.Graph
	IDs   *ids.Table
	// Labels are by partition.Local, and below Parts.
	Labels []partition.Label
	Parts  int
	// Names, unless nil, has what the partition's file calls each part.
	Names *ids.Table
}

// Tuning holds the least sizes of the steps, which change no byte of the files. Larger graphs take larger steps.
type Tuning struct {
	MinBatchArcs   int64 // cut arcs that a rank has in one batch of files
	MinWindowBytes int64 // of an array, in one exchange
}

// DefaultTuning suits graphs of any size.
func DefaultTuning() Tuning { return Tuning{MinBatchArcs: 1 << 13, MinWindowBytes: 1 << 16} }

const (
	author = "pgem split"
	// A cut arc takes up to 50 bytes while its batch is written, and a window is held three times.
	arcsPerBatchArc, arcsPerWindowByte = 32, 8
	// batchFiles spares small parts most exchanges, and is well below the usual limit on open files.
	batchFiles     = 128
	maxWindowBytes = 4 << 20
)

var fileName = regexp.MustCompile(`^part-\d+\.npz$`)

func isOutdated(path string) bool {
	return fileName.MatchString(filepath.Base(path)) && numpy.WrittenBy(path, author)
}

// Check returns an error unless path is free for the folder, is empty, or holds only the files of an earlier Write.
func Check(path string) error { return output.CheckFolder(path, isOutdated) }

// address is a vertex's part, and its index among the vertices of that part.
type address struct {
	part  partition.Label
	index int32
}

// splitter is a Write in progress.
type splitter struct {
	Partition
	c      comm.Comm
	folder *output.Folder
	mail   *comm.Mailbox[byte]
	window []byte

	batchArcs, windowBytes int64
	idType                 numpy.Type
	unitWeights            bool

	// members holds the owned vertices by part, those of part p from firstMember[p] on.
	members     []partition.Local
	firstMember []int
	cutArcs     []int64   // by part, of the owned vertices
	starts      []int64   // by part: the vertices in all parts before it
	addresses   []address // by cell

	seenCells  []uint64          // a bitmap, empty between uses
	lastBeside []partition.Local // by part: the last owned vertex that was seen beside it
}

// Write writes the folder, whole or not at all. Collective.
func Write(path string, p Partition, t Tuning) error {
	g, c := p.Graph, p.Graph.Comm()
	if g.Vertices() > math.MaxInt64/int64(p.Parts) { // the range of the lists' keys
		return fmt.Errorf("cannot write %s: %d parts are too many for %d vertices", path, p.Parts, g.Vertices())
	}
	folder, err := output.CreateFolder(c, path, isOutdated)
	if err != nil {
		return err
	}
	defer folder.Discard()
	share := (2*g.Edges() + g.Vertices()) / int64(c.Size())
	s := &splitter{
		Partition: p, c: c, folder: folder, mail: comm.NewMailbox[byte](c), idType: idType(c, p.IDs), unitWeights: hasUnitWeights(g),
		batchArcs: max(t.MinBatchArcs, share/arcsPerBatchArc), windowBytes: min(max(t.MinWindowBytes, share/arcsPerWindowByte), maxWindowBytes),
	}
	s.locate()
	if err := s.checkSizes(path, 0, make([]int64, p.Parts)); err != nil {
		return err
	}
	for first := 0; first < p.Parts; {
		b := s.newBatch(first, s.batchEnd(first))
		if err := s.checkSizes(path, first, b.halo.lengths); err != nil {
			return err
		}
		b.write()
		if err := folder.Err(); err != nil {
			return err
		}
		first += b.files
	}
	return folder.Publish()
}

// checkSizes takes the halos of the parts from first on.
func (s *splitter) checkSizes(path string, first int, halos []int64) error {
	for i, halo := range halos {
		if s.size(first+i)+halo > math.MaxInt32 {
			return fmt.Errorf("cannot write %s: part %d and its halo have more than the limit of %d vertices; use more parts", path, first+i, math.MaxInt32)
		}
	}
	return nil
}

// hasUnitWeights does not tell a graph without weights from one whose file gives each edge a 1. Collective.
func hasUnitWeights(g *ghost.Graph) bool {
	others := 0
	for v := range g.Owned() {
		for _, weight := range mem.Cast[float64](g.Weights(v)) {
			others |= mem.Bit(weight != 1)
		}
	}
	return comm.Max(g.Comm(), int64(others))[0] == 0
}

// locate finds the address of every cell. Collective.
func (s *splitter) locate() {
	g := s.Graph
	s.members, s.firstMember = make([]partition.Local, g.Owned()), make([]int, s.Parts+1)
	for _, part := range s.Labels {
		s.firstMember[part]++
	}
	for part := range s.Parts {
		s.firstMember[part+1] += s.firstMember[part]
	}
	for v := g.Owned() - 1; v >= 0; v-- {
		s.firstMember[s.Labels[v]]--
		s.members[s.firstMember[s.Labels[v]]] = v
	}

	owned := lists{keys: make([]uint64, 0, g.Owned())}
	for part := range s.Parts {
		owned.begin(g.Vertices())
		for _, v := range s.membersOf(part) {
			owned.add(int64(g.Vertex(v)))
		}
	}
	owned.merge(s.c, nil)
	s.starts, s.addresses = make([]int64, s.Parts+1), mem.Make[address](g.Cells())
	for part, size := range owned.lengths {
		s.starts[part+1] = s.starts[part] + size
	}
	for i, v := range s.members {
		s.addresses[g.Cell(v)] = address{s.Labels[v], int32(owned.places[i])}
	}
	ghost.Share(g, s.addresses)

	s.cutArcs, s.lastBeside, s.seenCells = make([]int64, s.Parts), make([]partition.Local, s.Parts), make([]uint64, g.Cells()/64+1)
	for part := range s.lastBeside {
		s.lastBeside[part] = -1
	}
	for v := range g.Owned() {
		cut := 0
		for _, cell := range g.Neighbors(v) {
			cut += mem.Bit(s.addresses[cell].part != s.Labels[v])
		}
		s.cutArcs[s.Labels[v]] += int64(cut)
	}
}

func (s *splitter) membersOf(part int) []partition.Local {
	return s.members[s.firstMember[part]:s.firstMember[part+1]]
}

func (s *splitter) size(part int) int64 { return s.starts[part+1] - s.starts[part] }

// position orders all vertices by part.
func (s *splitter) position(a address) int64 { return s.starts[a.part] + int64(a.index) }

// batchEnd returns the part after the batch that starts with first. Collective.
func (s *splitter) batchEnd(first int) int {
	end, arcs := first+1, s.cutArcs[first]
	for ; end < min(s.Parts, first+max(batchFiles, len(s.folder.Writers))); end++ {
		if arcs += s.cutArcs[end]; arcs > s.batchArcs {
			break
		}
	}
	return int(comm.Min(s.c, int64(end))[0])
}
