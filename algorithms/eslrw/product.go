package eslrw

import (
	"pgem/algorithms/internal/bisect"
	"pgem/internal/base/mem"
)

// product multiplies a part's adjacency matrix by vectors. The end of a short row is a branch that the
// processor cannot predict, so it keeps a copy of those in slices of about equal length, which advance
// together (the SELL-C-σ format of Kreutzer et al., 2014).
type product struct {
	slices  []slice
	columns [][height]index // the slices' neighbours, padded with the cell after the last
	long    []index         // the rows that are in no slice
}

type slice struct {
	rows   [height]index
	length int32
}

const (
	height = 4
	// longest is the length of a row that is long enough by itself, and window the number of rows that are sorted together.
	longest, window = 48, 1024
)

func newProduct(p *bisect.Part) product {
	m := product{slices: make([]slice, 0, p.Rows()/height+p.Rows()/window+1)}
	var byLength [longest][]index
	var short []index
	columns := 0
	for from := index(0); from < p.Rows(); from += window {
		for v := from; v < min(p.Rows(), from+window); v++ {
			if row, weights := p.Row(v); len(row) < longest && weights == nil {
				byLength[len(row)] = append(byLength[len(row)], v)
			} else {
				m.long = append(m.long, v)
			}
		}
		short = short[:0]
		for length, rows := range byLength {
			short, byLength[length] = append(short, rows...), rows[:0]
		}
		for len(short)%height != 0 {
			short = append(short, short[len(short)-1])
		}
		for _, rows := range mem.Cast[[height]index](short) {
			last, _ := p.Row(rows[height-1])
			m.slices, columns = append(m.slices, slice{rows, int32(len(last))}), columns+len(last)
		}
	}
	m.columns = mem.Make[[height]index](columns)
	rest, padding := m.columns, index(p.Graph.Cells())
	for _, s := range m.slices {
		for lane, v := range s.rows {
			row, _ := p.Row(v)
			for i, u := range row {
				rest[i][lane] = u
			}
			for i := len(row); i < int(s.length); i++ {
				rest[i][lane] = padding
			}
		}
		rest = rest[s.length:]
	}
	return m
}

// multiply gives each row the sum of its neighbours' values, times the weights. The order of the
// additions depends on the row alone.
func (m *product) multiply(p *bisect.Part, sums, values []float32) {
	sumSlices(sums, m.slices, m.columns, values)
	for _, v := range m.long {
		if row, weights := p.Row(v); weights == nil {
			sums[v] = sumOver(values, row)
		} else {
			var sum float32
			for j, u := range row {
				sum += float32(float32(weights[j]) * values[u])
			}
			sums[v] = sum
		}
	}
}

func sumSlices(sums []float32, slices []slice, columns [][height]index, values []float32) {
	for i := range slices {
		s := &slices[i]
		var a, b, c, d float32
		for j := range columns[:s.length] {
			at := &columns[j]
			a, b, c, d = a+values[at[0]], b+values[at[1]], c+values[at[2]], d+values[at[3]]
		}
		sums[s.rows[0]], sums[s.rows[1]], sums[s.rows[2]], sums[s.rows[3]] = a, b, c, d
		columns = columns[s.length:]
	}
}

// sumOver keeps four sums, since an addition has to wait for the one before it.
func sumOver(values []float32, row []index) float32 {
	var a, b, c, d float32
	for ; len(row) >= 4; row = row[4:] {
		a, b, c, d = a+values[row[0]], b+values[row[1]], c+values[row[2]], d+values[row[3]]
	}
	for _, u := range row {
		a += values[u]
	}
	return a + b + (c + d)
}
