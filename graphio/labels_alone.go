package graphio

import (
	"fmt"
	"hash/crc64"
	"math"
	"slices"
	"strconv"

	"golang.org/x/text/unicode/norm"

	"pgem/comm"
	"pgem/graphio/internal/ids"
	"pgem/graphio/internal/table"
	"pgem/internal/base/hash"
	"pgem/partition"
)

// LabelNames holds a rank's share of what a file calls its clusters. In the zero value each goes by its label.
type LabelNames struct{ names *ids.Table }

// Len is the number of the file's clusters.
func (n LabelNames) Len() int {
	if n.names == nil {
		return 0
	}
	return int(n.names.Vertices())
}

// Of returns the names of any labels. Collective.
func (n LabelNames) Of(c comm.Comm, labels []partition.Label) []string {
	names := make([]string, len(labels))
	if n.names == nil {
		for i, label := range labels {
			names[i] = strconv.Itoa(int(label))
		}
		return names
	}
	numbers := make([]partition.Vertex, len(labels))
	for i, label := range labels {
		numbers[i] = partition.Vertex(label)
	}
	return (&Graph{ids: n.names}).IDs(c, numbers)
}

// ReadLabelsAlone reads a partition without its graph. The Graph that it returns has the file's vertices
// and no Slice: it serves to read and write other labels for them. Without ids they count from 1. Collective.
func ReadLabelsAlone(c comm.Comm, path string) (g *Graph, labels []partition.Label, clusters int, err error) {
	g = &Graph{source: path, tuning: defaultTuning()}
	labels, clusters, err = g.ReadLabels(c, path)
	return g, labels, clusters, err
}

// adoptVertices makes the rows of a partition g's vertices. Collective.
func (g *Graph) adoptVertices(c comm.Comm, p *labelParser) error {
	if g.named = p.id != noColumn; !g.named {
		layout, err := partition.NewLayout(c, comm.Sum(c, int64(len(p.claims)))[0])
		g.ids = ids.Consecutive(layout, 1)
		return err
	}
	var keys ids.Keys
	vertices := make([]uint64, len(p.claims))
	for i := range vertices {
		id := p.ids.At(i)
		if p.ownCSV && hasApostrophe(id) {
			id = id[1:]
		}
		vertices[i] = keys.Of(id)
	}
	numbered, toVertices, err := keys.Number(c, slices.Values([][]uint64{vertices}))
	if err != nil {
		return err
	}
	toVertices(vertices)
	for i, v := range vertices {
		p.claims[i].vertex = partition.Vertex(v)
	}
	g.ids = numbered
	return nil
}

// Checksum identifies a partition by its ids and labels, whatever the order of the vertices, the
// number that they count from, or the form of their accents. Trees store it, so it must never change. Collective.
func (g *Graph) Checksum(c comm.Comm, labels []partition.Label) string {
	var id []byte
	least := int64(math.MaxInt64)
	for v := range g.ids.Owned() {
		id = g.ids.Append(id[:0], v)
		if number, natural := table.Natural(id); natural {
			least = min(least, int64(number))
		}
	}
	least = comm.Min(c, least)[0]

	polynomial := crc64.MakeTable(crc64.ECMA)
	var sum int64
	for v, label := range labels {
		id = g.ids.Append(id[:0], partition.Local(v))
		key, natural := table.Natural(id)
		if key -= uint64(least); !natural {
			key = crc64.Checksum(norm.NFC.Bytes(id), polynomial)
		}
		sum += int64(hash.Mix(hash.Mix(key+1)+uint64(label)) >> 40) // short enough that no sum overflows
	}
	return fmt.Sprintf("%x", comm.Sum(c, sum)[0])
}
