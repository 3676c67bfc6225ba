package pgem

import (
	"bufio"
	"cmp"
	"fmt"
	"os"
	"strconv"

	"pgem/comm"
	"pgem/graphio"
	"pgem/partition"
)

// onRanks calls body on in-process ranks, each with its part of the graph. The edges pass
// through a temporary file, so that the command's reader cleans them and scales their weights.
func onRanks[V ID](ranks int, edges []Edge[V], vertexOf map[V]partition.Vertex, weighted bool, body func(comm.Comm, *graphio.Graph) error) error {
	file, err := os.CreateTemp("", "pgem-*.tsv")
	if err != nil {
		return fmt.Errorf("cannot make a temporary file: %w", err)
	}
	defer func() { _ = os.Remove(file.Name()) }()
	if err := cmp.Or(writeEdges(file, edges, vertexOf), file.Close()); err != nil {
		return err
	}
	columns := "1,2"
	if weighted {
		columns = "1,2,3"
	}
	return comm.Run(ranks, func(c comm.Comm) error {
		input, err := graphio.Read(c, file.Name(), graphio.Options{Format: "tsv", Header: new(false), Columns: columns})
		if err != nil {
			return err
		}
		return body(c, input)
	})
}

func writeEdges[V ID](file *os.File, edges []Edge[V], vertexOf map[V]partition.Vertex) error {
	w := bufio.NewWriter(file)
	for _, e := range edges {
		row := append(strconv.AppendInt(w.AvailableBuffer(), int64(vertexOf[e.From]), 10), '\t')
		row = append(strconv.AppendInt(row, int64(vertexOf[e.To]), 10), '\t')
		row = append(strconv.AppendFloat(row, e.Weight, 'g', -1, 64), '\n')
		if _, err := w.Write(row); err != nil {
			return err
		}
	}
	return w.Flush()
}
