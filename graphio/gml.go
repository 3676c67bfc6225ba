package graphio

import (
	"fmt"
	"slices"

	"pgem/comm"
	"pgem/graphio/internal/build"
	gmlsyntax "pgem/graphio/internal/gml"
	"pgem/graphio/internal/ids"
	"pgem/graphio/internal/input"
	"pgem/graphio/internal/table"
	"pgem/internal/base/mem"
	"pgem/partition"
)

// gmlShare is the nodes and edges that were sent to a rank.
type gmlShare struct {
	keys      ids.Keys
	nodeKeys  []uint64
	nodeLines []int64
	edges     []gmlsyntax.Item
	ends      ids.List // two for each edge
}

func (r *reading) gml() (build.Result, error) {
	share, err := r.distributeGML()
	if err != nil {
		return build.Result{}, err
	}
	var toVertices func([]uint64)
	if r.ids, toVertices, err = share.keys.Number(r.c, slices.Values([][]uint64{share.nodeKeys})); err != nil {
		return build.Result{}, r.file.Errorf(0, "%w", err)
	}
	if r.ids.Vertices() == 0 {
		return build.Result{}, r.file.Errorf(0, "%w", errNoVertices)
	}
	toVertices(share.nodeKeys)
	if err := r.file.Earliest(r.repeatedNode(share)); err != nil {
		return build.Result{}, err
	}
	var fault input.Fault
	weighted := slices.ContainsFunc(share.edges, func(e gmlsyntax.Item) bool { return e.Weighted })
	edges := build.Edges{Weighted: comm.Max(r.c, int64(mem.Bit(weighted)))[0] == 1}
	ends := r.ids.Find(r.c, &share.ends)
	for i, v := range ends {
		if v == ids.Missing {
			fault.Note(share.edges[i/2].Line, share.edges[i/2].Number, func() error {
				return fmt.Errorf("an edge names %s, but no node has that id", table.Show(share.ends.At(i)))
			})
		}
	}
	if err := r.file.Earliest(fault); err != nil {
		return build.Result{}, err
	}
	for i, e := range share.edges {
		edges.Add(uint64(ends[2*i]), uint64(ends[2*i+1]), e.Weight)
	}
	if r.named = true; edges.Weighted {
		r.note("used the edges' weight or value as weights")
	}
	return edges.Build(r.c, r.ids.Layout, r.tuning.Tuning, func([]uint64) {}), nil
}

// distributeGML has rank 0 parse the file, since brackets can only be matched from the top.
// Collective.
func (r *reading) distributeGML() (*gmlShare, error) {
	share := &gmlShare{}
	items, texts := comm.NewMailbox[gmlsyntax.Item](r.c), comm.NewMailbox[byte](r.c)
	var parser *gmlsyntax.Parser
	if r.c.Rank() == 0 {
		parser = gmlsyntax.NewParser(r.file.Stream(), r.Unweighted)
	}
	for more := true; more; {
		var err error
		sent := 0
		for ; parser != nil && sent < r.tuning.gmlRound && parser.Next(); sent++ {
			rank := sent % r.c.Size()
			items.Put(rank, parser.Item)
			texts.Out[rank] = ids.Pack(ids.Pack(texts.Out[rank], parser.IDs[0]), parser.IDs[1])
		}
		if parser != nil && parser.Err != nil {
			err = r.file.Errorf(parser.Line, "%w", input.Cause(parser.Err))
		}
		if err = comm.Agree(r.c, err); err != nil {
			return nil, err
		}
		share.add(items.Exchange()[0], texts.Exchange()[0])
		more = comm.Max(r.c, int64(sent))[0] == int64(r.tuning.gmlRound)
	}
	return share, nil
}

func (s *gmlShare) add(items []gmlsyntax.Item, texts []byte) {
	for _, item := range items {
		var first, second []byte
		first, texts = ids.Cut(texts)
		second, texts = ids.Cut(texts)
		if item.Edge {
			s.edges = append(s.edges, item)
			s.ends.Add(ids.OneLine(first))
			s.ends.Add(ids.OneLine(second))
		} else {
			s.nodeKeys, s.nodeLines = append(s.nodeKeys, s.keys.Of(first)), append(s.nodeLines, item.Line)
		}
	}
}

// repeatedNode finds nodes that share an id. Their keys are vertices by now. Collective.
func (r *reading) repeatedNode(s *gmlShare) input.Fault {
	claims := make([]claim, len(s.nodeKeys))
	for i, v := range s.nodeKeys {
		claims[i] = claim{vertex: partition.Vertex(v), line: s.nodeLines[i]}
	}
	_, fault := settle(r.c, r.ids, claims, "two nodes have the id %s; the first is on line %d")
	return fault
}
