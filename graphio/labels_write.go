package graphio

import (
	"bytes"
	"strconv"

	"pgem/comm"
	"pgem/graphio/internal/output"
	"pgem/graphio/internal/table"
	"pgem/partition"
)

// WriteLabels writes a line for each vertex, in order: its label, after its id and a tab if
// the graph's file names its vertices. labels is indexed by partition.Local, and the path "-"
// is standard output. Collective.
func (g *Graph) WriteLabels(c comm.Comm, path string, labels []partition.Label) error {
	w := output.Create(c, path, g.tuning.writeBlock)
	defer w.Discard()
	w.Rows(g.ids.Layout, func(line []byte, v partition.Local) []byte {
		if g.named {
			line = append(g.appendID(line, v, '\t'), '\t')
		}
		return append(strconv.AppendInt(line, int64(labels[v]), 10), '\n')
	})
	return output.Commit(c, w)
}

// appendID appends an owned vertex's id as a field of a table.
func (g *Graph) appendID(dst []byte, v partition.Local, separator byte) []byte {
	start := len(dst)
	if dst = g.ids.Append(dst, v); needsQuotes(dst[start:], separator) {
		return appendField(dst[:start], bytes.Clone(dst[start:]), separator)
	}
	return dst
}

// needsQuotes reports whether a name would be read back as something else.
func needsQuotes(id []byte, separator byte) bool {
	first, last := id[0], id[len(id)-1]
	return first == '#' || first == '%' || first == '"' || last == '"' || last == '}' || table.IsRule(id) ||
		bytes.IndexByte(id, separator) >= 0 || separator == ',' && bytes.IndexByte(id, '"') >= 0
}

func appendField(dst, id []byte, separator byte) []byte {
	if !needsQuotes(id, separator) {
		return append(dst, id...)
	}
	return append(append(append(dst, '"'), bytes.ReplaceAll(id, []byte(`"`), []byte(`""`))...), '"')
}
