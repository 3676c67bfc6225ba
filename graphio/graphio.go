// Package graphio reads graphs into the ranks' slices, and writes graphs and labels.
// docs/formats.md describes the formats.
//
// A collective function here returns the same error text on every rank, at any rank count.
// No rank holds more than its share of a file, and no output takes its name until it is whole.
package graphio

import (
	"errors"
	"fmt"
	"math"
	"os"
	"strings"

	"pgem/comm"
	"pgem/graphio/internal/build"
	"pgem/graphio/internal/generate"
	"pgem/graphio/internal/ids"
	"pgem/graphio/internal/input"
	"pgem/graphio/internal/output"
	"pgem/partition"
)

// SpecPrefix starts a source that is generated, not read.
const SpecPrefix = generate.Prefix

// ErrSpec marks a gen: spec that is not well formed.
var ErrSpec = generate.ErrSpec

// Options overrides what Read detects. The zero value detects everything.
type Options struct {
	// Format is one of Formats.
	Format string
	// Unweighted ignores edge weights.
	Unweighted bool
	// Columns picks an edge list's source, target and optional weight, by name or by number
	// from 1: "from,to" or "2,3,5".
	Columns string
	// Header says whether an edge list's first row names its columns.
	Header *bool
	// Bipartite keeps an id among the sources apart from the same id among the targets, and the rows
	// of a matrix apart from its columns.
	Bipartite bool
	// IDKey is the attribute of a node that names it, in place of id.
	IDKey string
	// LabelColumn picks the clusters, by name or by number from 1, in a partition of more than two columns.
	LabelColumn string
	// SizeChecker may be nil.
	SizeChecker SizeChecker
	// Layout is Scattered if empty.
	Layout Layout
	// FloatWeights rounds no weight to fixed point: the slice gets the bits of the file's float64
	// numbers. WriteParts needs such a graph, and nothing else can use it.
	FloatWeights bool
}

// Check returns an error if an option is malformed or contradicts another.
func (o Options) Check() error {
	named, err := formatNamed(o.Format)
	if err != nil {
		return err
	}
	if err := o.Layout.check(); err != nil {
		return err
	}
	columns, err := splitColumns(o.Columns)
	if err != nil {
		return err
	}
	if len(columns) == 3 && o.Unweighted {
		return errors.New("--columns names a weight, which --unweighted would ignore")
	}
	return o.checkApplies(named)
}

func (o Options) describesTable() bool { return o.Columns != "" || o.Header != nil }

func (o Options) checkApplies(f format) error {
	switch {
	case f == unknownFormat:
	case o.Header != nil && f != edgeList, o.Columns != "" && !f.among(edgeList, parquet, npy, npz):
		return fmt.Errorf("--columns and --header are for edge lists, not for %s", f)
	case o.Bipartite && !f.among(edgeList, matrixMarket, adjacencyList, lgl, parquet, npy, npz):
		return fmt.Errorf("--bipartite is for tables of edges and for matrices, not for %s", f)
	case o.IDKey != "" && !f.among(gml, graphML, gexf, pajek):
		return fmt.Errorf("--id-key is for GML, GraphML, GEXF and Pajek, not for %s", f)
	}
	return nil
}

// Graph is one rank's part of a graph, and what is needed to name its vertices again.
type Graph struct {
	// Slice may be handed to ghost.Attach. Only Write needs it afterwards.
	Slice *partition.Slice
	// WeightUnit times a fixed-point edge weight is the weight in the file.
	WeightUnit float64
	// VertexWeightUnit and VertexSizeUnit are the same for the weights and sizes of vertices.
	VertexWeightUnit, VertexSizeUnit float64
	// Notes say how the file was read and cleaned. They are the same on all ranks, as are
	// Warnings.
	Notes    []string
	Warnings []string
	// OutputFormat is for WriteLabels and WritePairs.
	OutputFormat OutputFormat
	// ScaleWeights has Write scale the weights of a METIS file until their sum fits in 32 bits.
	ScaleWeights bool

	// ReadAs names the format of the file. It is empty for a graph that was not read.
	ReadAs string

	source      string
	labelColumn string
	tuning      tuning
	ids         *ids.Table
	// named says that the file names its vertices, so that labels need ids beside them.
	named          bool
	weightExponent int
	floatWeights   bool
	pending        *pendingOutputs // during Together
}

// Read reads a file, a folder or pattern of parts, standard input ("-") or a gen: spec. Collective.
func Read(c comm.Comm, source string, o Options) (*Graph, error) {
	return defaultTuning().readGraph(c, source, o)
}

func (t tuning) readGraph(c comm.Comm, source string, o Options) (*Graph, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	g := &Graph{source: source, tuning: t, labelColumn: o.LabelColumn, floatWeights: o.FloatWeights}
	read := g.readFile
	if strings.HasPrefix(source, generate.Prefix) {
		read = g.generate
	}
	built, err := read(c, o)
	if err != nil {
		return nil, err
	}
	g.adopt(c, built)
	if err := g.arrange(c, o.Layout); err != nil {
		return nil, err
	}
	return g, nil
}

// adopt takes a built slice, and notes how it was cleaned. Collective.
func (g *Graph) adopt(c comm.Comm, built build.Result) {
	if !g.floatWeights {
		built.ToFixedPoint(c)
	}
	g.Slice, g.weightExponent, g.WeightUnit = built.Slice, built.Exponent, math.Pow10(built.Exponent)
	g.VertexWeightUnit, g.VertexSizeUnit = math.Pow10(built.VertexScale.Exponent), math.Pow10(built.SizeScale.Exponent)
	g.noteCount(built.Loops, "dropped %s", "loop")
	g.noteCount(built.Repeats, "merged %s", "repeated or reversed edge")
	g.noteCount(built.Zeros, "dropped %s of weight zero", "edge")
	if built.Overflows > 0 {
		g.warn("the repeated weights of %s sum past the largest number, and were cut to %g; scale the weights down",
			plural(built.Overflows, "edge", "edges"), math.MaxFloat64)
	}
	if built.Raised > 0 {
		g.warn("%s too light beside the others, and raised to %g",
			plural(built.Raised/2, "weight was", "weights were"), g.WeightUnit)
	}
}

func (g *Graph) generate(c comm.Comm, o Options) (build.Result, error) {
	generator, err := generate.Parse(g.source)
	if err == nil {
		err = o.checkSize(Size{Vertices: generator.Vertices(), Edges: generator.Edges()})
	}
	if err != nil {
		return build.Result{}, err
	}
	layout, err := partition.NewLayout(c, generator.Vertices())
	if err != nil {
		return build.Result{}, err
	}
	g.ids = ids.Consecutive(layout, 0)
	var edges build.Edges
	generator.Generate(c, &edges)
	return edges.Build(c, layout, g.tuning.Tuning, func([]uint64) {}), nil
}

// reading is a Read of a file in progress.
type reading struct {
	*Graph
	Options
	c    comm.Comm
	file *input.File
}

func (g *Graph) readFile(c comm.Comm, o Options) (build.Result, error) {
	file, err := g.open(c, g.source)
	if err != nil {
		return build.Result{}, err
	}
	defer file.Close()
	found, err := detect(file, o)
	if err == nil {
		err = o.checkApplies(found)
	}
	if err == nil && file.InParts() && !found.among(edgeList, adjacencyList, parquet, npy) {
		err = fmt.Errorf("only tables of edges and adjacency lists can be in several parts, not %s; name one file", found)
	}
	if err != nil {
		return build.Result{}, file.Errorf(0, "%w", err)
	}
	g.ReadAs = string(found)
	r := &reading{g, o, c, file}
	switch found {
	case metis:
		return r.metis()
	case matrixMarket:
		return r.matrixMarket()
	case gml, graphML, gexf:
		return r.document(found)
	case parquet:
		return r.edgeTable(openParquet)
	case npy:
		return r.npy()
	case npz:
		return r.npz()
	case parhip:
		return r.parhip()
	case adjacencyList:
		return r.adjacencyList()
	case lgl:
		return r.lgl()
	case graph6:
		return r.graph6()
	case dimacs:
		return r.dimacs()
	case pajek:
		return r.pajek()
	default:
		return r.edgeList()
	}
}

// open opens a file, and notes how it will be read. Collective.
func (g *Graph) open(c comm.Comm, path string) (*input.File, error) {
	file, err := input.Open(c, path, g.tuning.minChunk)
	if err == nil {
		g.Notes, g.Warnings = append(g.Notes, file.Notes...), append(g.Warnings, file.Warnings...)
	}
	return file, err
}

var errNoVertices = errors.New("the graph has no vertices")

func (g *Graph) note(format string, args ...any) {
	g.Notes = append(g.Notes, fmt.Sprintf(format, args...))
}

func (g *Graph) warn(format string, args ...any) {
	g.Warnings = append(g.Warnings, fmt.Sprintf(format, args...))
}

func (g *Graph) noteCount(count int64, format, noun string) {
	if count > 0 {
		g.note(format, plural(count, noun, noun+"s"))
	}
}

func plural(count int64, one, many string) string {
	if count == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", count, many)
}

// CheckSource returns an error if a spec is malformed or a file cannot be read. It reads
// nothing, so it leaves pipes alone.
func CheckSource(source string) error {
	if strings.HasPrefix(source, generate.Prefix) {
		_, err := generate.Parse(source)
		return err
	}
	if source == input.Stdin {
		return nil
	}
	paths, err := input.Expand(source)
	if err != nil {
		return fmt.Errorf("%s: %w", source, err)
	}
	info, err := os.Stat(paths[0])
	if err == nil && info.Mode().IsRegular() {
		var file *os.File
		if file, err = os.Open(paths[0]); err == nil {
			err = file.Close()
		}
	}
	if err != nil {
		return fmt.Errorf("%s: %w", paths[0], input.Cause(err))
	}
	return nil
}

// CheckOutput returns an error if path cannot be written, or is one of the inputs under any
// name. It changes nothing.
func CheckOutput(path string, inputs ...string) error { return output.Check(path, inputs...) }

// DiscardUnfinished removes the temporary files of this process's unfinished outputs. It may
// be called from any goroutine, such as one that handles signals.
func DiscardUnfinished() { output.DiscardUnfinished() }
