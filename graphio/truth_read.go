package graphio

import (
	"bytes"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"pgem/comm"
	"pgem/graphio/internal/ids"
	"pgem/graphio/internal/input"
	"pgem/graphio/internal/table"
	"pgem/partition"
)

// noClass is the truth of a vertex that takes no part in a comparison.
const noClass partition.Label = -1

// ReadTruth returns the true cluster of each owned vertex. The source is a file for ReadLabels, the
// graph's own gen: spec, or a file with the extension .cmty that lists one community a line, as SNAP's
// do. Those may overlap: a vertex that is not in exactly one gets -1. Collective.
func (g *Graph) ReadTruth(c comm.Comm, source string) ([]partition.Label, error) {
	switch {
	case strings.HasPrefix(source, SpecPrefix) && source == g.source:
		return g.Truth(c)
	case slices.Contains(strings.Split(strings.ToLower(filepath.Base(source)), ".")[1:], "cmty"):
		return g.readCommunities(c, source)
	}
	labels, _, err := g.ReadLabels(c, source)
	return labels, err
}

// readCommunities is collective.
func (g *Graph) readCommunities(c comm.Comm, path string) ([]partition.Label, error) {
	file, err := g.open(c, path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var p communityParser
	total, err := file.Scan(input.Top, longRowLimit(), &p)
	if err != nil {
		return nil, err
	}
	if total.Records > math.MaxInt32 {
		return nil, file.Errorf(0, "more than the limit of %d clusters", math.MaxInt32)
	}
	var fault input.Fault
	out := make([][]claim, c.Size())
	for i, v := range g.ids.Find(c, &p.ids) {
		member := p.members[i]
		if member.vertex = v; v == ids.Missing {
			fault.Note(member.line, 0, func() error { return g.noSuchVertex(p.ids.At(i)) })
			continue
		}
		rank, _ := g.ids.Locate(v)
		out[rank] = append(out[rank], member)
	}
	if err := file.Earliest(fault); err != nil {
		return nil, err
	}
	truth, overlapping, single := g.soleCommunities(comm.Exchange(c, out))
	sums := comm.Sum(c, overlapping, single)
	if overlapping, single = sums[0], sums[1]; single == 0 {
		return nil, file.Errorf(0, "no vertex is in exactly one community")
	}
	if unlisted := g.ids.Vertices() - overlapping - single; overlapping+unlisted > 0 {
		g.note("%s: only the vertices in exactly one community count; %s in several, and %d in none",
			file.Name, plural(overlapping, "is", "are"), unlisted)
	}
	return truth, nil
}

// soleCommunities also counts the owned vertices that are in several communities, and in one.
func (g *Graph) soleCommunities(members [][]claim) (truth []partition.Label, overlapping, single int64) {
	truth, listed := slices.Repeat([]partition.Label{noClass}, int(g.ids.Owned())), make([]bool, g.ids.Owned())
	for _, list := range members {
		for _, member := range list {
			switch _, v := g.ids.Locate(member.vertex); {
			case !listed[v]:
				truth[v], listed[v], single = member.label, true, single+1
			case truth[v] != member.label && truth[v] != noClass:
				truth[v], single, overlapping = noClass, single-1, overlapping+1
			}
		}
	}
	return truth, overlapping, single
}

// communityParser reads lines of ids with blanks between them.
type communityParser struct {
	ids     ids.List
	members []claim // one for each id
	placed  int
}

// Parse implements input.Parser.
func (p *communityParser) Parse(chunk []byte) (count input.Count, err error) {
	for line := range bytes.Lines(chunk) {
		if count.Lines++; table.IsComment(line) || len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		for id := range bytes.FieldsSeq(line) {
			p.ids.Add(id)
			p.members = append(p.members, claim{line: count.Lines, label: partition.Label(count.Records)})
		}
		count.Records++
	}
	return count, nil
}

// Place implements input.Parser.
func (p *communityParser) Place(before input.Count) {
	for ; p.placed < len(p.members); p.placed++ {
		p.members[p.placed].line += before.Lines
		p.members[p.placed].label += partition.Label(before.Records)
	}
}
