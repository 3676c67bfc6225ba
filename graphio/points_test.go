package graphio

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgem/comm"
	"pgem/internal/testkit"
	"pgem/partition"
)

// pointTable is all that ReadPoints gave, in one place.
type pointTable struct {
	rows    [][]float64
	classes []partition.Label
	said    string // the refusal, or the notes and warnings
}

// readPointsAt demands the same outcome at each rank count.
func (t tuning) readPointsAt(tb testing.TB, rankCounts []int, path string, o PointOptions) (first pointTable) {
	tb.Helper()
	for i, ranks := range rankCounts {
		var got pointTable
		testkit.Run(tb, ranks, func(c comm.Comm) error {
			if own := t.collectPoints(c, path, o); c.Rank() == ranks-1 {
				got = own
			}
			return nil
		})
		if i == 0 {
			first = got
		} else if !reflect.DeepEqual(got, first) {
			tb.Fatalf("%d ranks read %+v, but %d read %+v", ranks, got, rankCounts[0], first)
		}
	}
	return first
}

func (t tuning) collectPoints(c comm.Comm, path string, o PointOptions) pointTable {
	p, err := t.readPoints(c, path, o)
	if err != nil {
		return pointTable{said: err.Error()}
	}
	all := pointTable{said: strings.Join(slices.Concat(p.Notes, p.Warnings), "\n")}
	shares := comm.Gather(c, p.Coordinates)
	for v := range partition.Vertex(p.Vertices()) {
		rank, local := p.Locate(v)
		all.rows = append(all.rows, shares[rank][int(local)*p.Dimension:][:p.Dimension])
	}
	if o.LabelColumn != "" {
		all.classes = partition.Everyone(c, p.Layout, p.Classes)
	}
	return all
}

const cleanPoints = "x,y,kind\n0.5,-2,b\n1000,3,a\n0,0.125,b\n"

var cleanPointArray = float64s("(3, 3)", 0.5, -2, 7, 1000, 3, -1, 0, 0.125, 7)

// Each of these holds the same three points and classes.
var savedPoints = []struct{ content, label string }{
	{cleanPoints, "kind"},
	{cleanPoints, "KIND"},
	{cleanPoints, "3"},
	{"0.5 -2 6.0000\n1e3  3 +2\n-0 .125 6", "3"},
	{"1.50\t0.5\t-2\n1.25\t1000\t3\n1.5\t0\t0.125\n", "1"},
	{"x;y;kind\n0,5;-2;b\n1000;3;a\n0;0,125;b\n", "kind"},
	{"Measurements\n\nx, y, kind\n 0.5 , -2, b\n,,\n1000,3,a,\n0,0.125,b\n\n", "kind"},
	{",x,y,kind\n0,0.5,-2,b\n1,1000,3,a\n2,0,0.125,b\n", "kind"},
	{"\"x\" \"y\" \"kind\"\n\"1\" 0.5 -2 \"b c\"\n\"2\" 1000 3 \"a\"\n\"3\" 0 0.125 \"b c\"\n", "kind"},
	{"# x,y,kind\n0.5,-2,1\n# a remark\n1000,3,0\n0,0.125,1\n", "kind"},
	{"0,1,kind\n0.5,-2,1\n1000,3,0\n0,0.125,1\n", "kind"},
	{"x,y,kind\n0.5,-2,b\nx,y,kind\n1000,3,a\n0,0.125,b\n", "kind"},
	{"x,y,kind\n0.5,-2,1\nx,y,kind\n1000,3,0\n0,0.125,1\n", "3"},
	{"| x | y | kind |\n|---|---|---|\n| 0.5 | -2 | b |\n| 1.0D+03 | 3 | a |\n| 0 | 0.125 | b |\n", "kind"},
	{cleanPointArray, "3"},
	{npyFile("'>f2'", "True", "(3, 3)", "\x3c\x00\x80\x00\x3c\x00"+"\x38\x00\x63\xd0\x00\x00"+"\xc0\x00\x42\x00\x30\x00"), "1"},
}

func TestPointsAsPeopleSaveThem(t *testing.T) {
	cases := slices.Clone(savedPoints)
	for _, how := range []string{"UTF-16LE", "CR", "zstd", "gzip members"} {
		cases = append(cases, struct{ content, label string }{savings[how](cleanPoints), "kind"})
	}
	for _, each := range cases {
		got := inSmallSteps().readPointsAt(t, []int{1, 2, 5}, save(t, "points", each.content), PointOptions{LabelColumn: each.label})
		if !reflect.DeepEqual(got.rows, [][]float64{{0.5, -2}, {1000, 3}, {0, 0.125}}) || !slices.Equal(got.classes, []partition.Label{1, 0, 1}) {
			t.Errorf("%q gave %+v", each.content, got)
		}
	}
}

var faultyPoints = []struct{ content, label, want string }{
	{"", "", "no rows of data"},
	{"x,y\n", "", "no rows of data"},
	{"x,y\n1,2\n3,\n5,6\n", "", `line 3: column 2 ("y") is empty`},
	{"1,2,3\n4,,6\n", "", "line 2: column 2 is empty"},
	{"1,,3\n4,5,6\n", "", "line 1: column 2 is empty"},
	{"1,2\n3,4\n5,NA\n", "", `line 3: column 2 holds "NA", which is not a number`},
	{"1,NA\n3,4\n5,6\n", "", `line 1: column 2 holds "NA"`},
	{"1,2\n3,NaN\n", "", `line 2: column 2 holds "NaN"`},
	{"1,2\n3,1e999\n", "", "line 2: column 2 holds \"1e999\", which is infinite"},
	{"1,2\n#N/A,4\n", "", `line 2: column 1 holds "#N/A"`},
	{"#N/A,2\n3,4\n", "", `line 1: column 1 holds "#N/A"`},
	{"1,2\n3,4\n5,6,7\n", "", "line 3: the row has 3 cells where 2 are expected"},
	{"1\t2\n3\t1,234\n", "", "line 2: column 2 holds \"1,234\", whose comma"},
	{"1,5;2\n3;1.234\n", "", "line 2: column 2 holds \"1.234\", whose point"},
	{"x,y\nNA,NA\n1,2\n", "", `line 2: column 1 ("x") holds "NA"`},
	{"1,a\n2,b\n", "", "pass --label-column"},
	{"1,a\n2,\n3,b\n", "2", "line 2: column 2 is empty"},
	{"1,2\n3,4\n", "3", "there is no column 3"},
	{"1,2\n3,4\n", "kind", "no header"},
	{cleanPoints, "class", `no column "class"`},
	{"1\n2\n", "1", "no column of coordinates"},
	{"0,1,2\n5,6,7\n", "", "--header=true or --header=false"},
	{"PK\x03\x04xl/workbook", "", "spreadsheet"},
	{float64s("(3, 2)", 1, 2, 3, math.NaN(), math.Inf(1), 6), "", "row 2: column 2 holds NaN"},
	{int64s("(2,)", 1, 2), "", "reshape"},
	{int64s("(0, 2)"), "", "no rows of data"},
	{int64s("(2, 2)", 1, 2, 3), "", "the array ends early"},
	{int64s("(1, 2)", 1, 2), "3", "there is no column 3"},
	{npyFile("'<U1'", "False", "(1, 1)", words32('a')), "", "no real numbers"},
	{npyFile("[('x', '<i4')]", "False", "(1,)", words32(1)), "", "named fields"},
	{zipped("x.npy", cleanPointArray), "", "numpy.save"},
}

func TestFaultyPoints(t *testing.T) {
	for _, each := range faultyPoints {
		path := save(t, "points.csv", each.content)
		got := inSmallSteps().readPointsAt(t, []int{1, 3}, path, PointOptions{LabelColumn: each.label})
		if got.rows != nil || !strings.HasPrefix(got.said, path) || !strings.Contains(got.said, each.want) {
			t.Errorf("%q: want a refusal with %q, got %+v", each.content, each.want, got)
		}
	}
}

func TestPointArraysOfManyChunks(t *testing.T) {
	const rows, width = 400, 7
	var want [][]float64
	byRow, byColumn := make([]int32, rows*width), make([]int32, rows*width)
	for row := range rows {
		want = append(want, nil)
		for column := range width {
			value := int32(row*width + column)
			byRow[value], byColumn[column*rows+row] = value, value
			if column != 1 && column != 4 {
				want[row] = append(want[row], float64(value))
			}
		}
	}
	for order, items := range map[string][]int32{"False": byRow, "True": byColumn} {
		plain := npyFile("'<i4'", order, fmt.Sprintf("(%d, %d)", rows, width), words32(items...))
		for _, content := range []string{plain, savings["zstd"](plain)} {
			got := inSmallSteps().readPointsAt(t, []int{1, 2, 5}, save(t, "points", content), PointOptions{LabelColumn: "2", DropColumns: "5"})
			if !reflect.DeepEqual(got.rows, want) || !slices.IsSorted(got.classes) || slices.Max(got.classes) != rows-1 {
				t.Errorf("Fortran order %s gave %+v", order, got)
			}
		}
	}
}

func TestHeaderOptionSettlesTheFirstPoint(t *testing.T) {
	for header, want := range map[bool]int{true: 1, false: 2} {
		if got := defaultTuning().readPointsAt(t, []int{2}, save(t, "points", "0,1,2\n5,6,7\n"), PointOptions{Header: &header}); len(got.rows) != want {
			t.Errorf("header %v gave %+v", header, got)
		}
	}
}

func TestCoordinatesAreRoundedAsStrconvDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	var text strings.Builder
	var want [][]float64
	for range 5000 {
		cell := strconv.FormatFloat(random.NormFloat64()*math.Pow10(random.IntN(8)), 'f', random.IntN(16), 64)
		value, _ := strconv.ParseFloat(cell, 64)
		want = append(want, []float64{value})
		fmt.Fprintln(&text, cell)
	}
	if got := defaultTuning().readPointsAt(t, []int{1, 3}, save(t, "points", text.String()), PointOptions{}); !reflect.DeepEqual(got.rows, want) {
		t.Errorf("some value differs: %s", got.said)
	}
}

func TestDigitsHaveTenClassesInTwoSpellings(t *testing.T) {
	got := defaultTuning().readPointsAt(t, []int{3}, testkit.Shared(t, "data/points/usps.txt.gz"), PointOptions{LabelColumn: "1"})
	if len(got.rows) != 9298 || len(got.rows[0]) != 256 || slices.Max(got.classes) != 9 {
		t.Errorf("read %d rows: %s", len(got.rows), got.said)
	}
}

// FuzzPoints checks that any content gives finite points or a refusal, and the same whatever
// the rank count.
func FuzzPoints(f *testing.F) {
	for _, seed := range savedPoints {
		f.Add([]byte(seed.content), seed.label)
	}
	for _, seed := range faultyPoints {
		f.Add([]byte(seed.content), seed.label)
	}
	path := filepath.Join(f.TempDir(), "fuzzed")
	f.Fuzz(func(t *testing.T, content []byte, label string) {
		must(t, os.WriteFile(path, content, 0o600))
		got := inSmallSteps().readPointsAt(t, []int{1, 3}, path, PointOptions{LabelColumn: label})
		if slices.ContainsFunc(slices.Concat(got.rows...), func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }) {
			t.Errorf("read %v", got.rows)
		}
	})
}
