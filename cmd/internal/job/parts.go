package job

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"pgem/algorithms/kway"
	"pgem/algorithms/quality"
	"pgem/comm"
	"pgem/ghost"
	"pgem/graphio"
	"pgem/internal/present/report"
	"pgem/partition"
)

// aim is what a partition is measured against. The zero value is equal shares of the input's vertex
// weights, or else of the vertices.
type aim struct {
	balance []kway.Quantity
	targets [][]float64 // for each balanced weight
	// refines says on every rank that there is an initial partition.
	refines bool
	initial []partition.Label
}

// vertexWeight is one of the weights that can be balanced.
type vertexWeight struct {
	quantity kway.Quantity
	column   int // among the input's weights
}

// weights lists what is balanced, as kway does, if the input has so many weights for each vertex.
func (a aim) weights(columns int) (list []vertexWeight) {
	balance := a.balance
	if len(balance) == 0 {
		if balance = []kway.Quantity{kway.Weights}; columns == 0 {
			balance[0] = kway.Vertices
		}
	}
	for _, quantity := range balance {
		if quantity != kway.Weights {
			list = append(list, vertexWeight{quantity: quantity})
			continue
		}
		for column := range columns {
			list = append(list, vertexWeight{quantity, column})
		}
	}
	return list
}

// resolve returns the weight's name, the unit of its values, and the value of each vertex.
func (w vertexWeight) resolve(input *graphio.Graph, g *ghost.Graph) (name string, unit float64, of func(partition.Local) partition.Weight) {
	if w.quantity == kway.Vertices {
		return string(w.quantity), 1, func(partition.Local) partition.Weight { return 1 }
	}
	if w.quantity == kway.Edges {
		return string(w.quantity), 1, func(v partition.Local) partition.Weight { return partition.Weight(len(g.Neighbors(v))) }
	}
	values, columns := g.VertexWeights()
	if name = "weight"; columns > 1 {
		name = fmt.Sprint("weight ", w.column)
	}
	return name, input.VertexWeightUnit, func(v partition.Local) partition.Weight { return values[int(v)*columns+w.column] }
}

// aimAt sets the weights that k parts are to share, and their targets. The input must not have been attached.
func (s *session) aimAt(input *graphio.Graph, balance []kway.Quantity, targets targetFile, k int) (err error) {
	columns := input.Slice.Constraints
	if columns == 0 && slices.Contains(balance, kway.Weights) {
		return errors.New("cannot balance weights: the graph has none on its vertices")
	}
	s.aim.balance = balance
	if targets.name != "" && int64(k) <= s.report.Vertices { // a greater k is refused later, and could not be allocated
		s.aim.targets, err = targets.shares(k, len(s.aim.weights(columns)))
	}
	return err
}

// score fills in all that the report says of a partition. Collective.
func (s *session) score(input *graphio.Graph, g *ghost.Graph, labels []partition.Label) (*quality.Assessment, error) {
	_, columns := g.VertexWeights()
	weights := s.aim.weights(columns)
	balanced, edges := len(weights), slices.Index(weights, vertexWeight{quantity: kway.Edges})
	if edges < 0 {
		weights, edges = append(weights, vertexWeight{quantity: kway.Edges}), balanced
	}
	weightings := make([]quality.Weighting, len(weights))
	for i, w := range weights {
		if _, _, weightings[i].Of = w.resolve(input, g); s.aim.targets != nil {
			weightings[i].Targets = s.aim.targets[i%balanced] // edges that are not balanced follow the first weight
		}
	}
	assessment, err := quality.Assess(g, labels, weightings...)
	if err != nil {
		return nil, err
	}
	s.report.SetScores(assessment.Scores, input.WeightUnit)
	if s.vertexWeightUnit = 1; columns > 0 {
		s.vertexWeightUnit = input.VertexWeightUnit
	}
	largest := assessment.Largest(listedClusters)
	if s.comm.Rank() > 0 { // which prints no report
		largest = nil
	}
	s.report.Largest = slices.Collect(s.describe(input, largest))

	scores := assessment.Parts
	s.edgeLoad = scores.Loads[edges]
	parts := &report.Parts{
		EdgeImbalance: s.edgeLoad.Imbalance, Pieces: scores.Pieces, MostNeighbors: scores.MostNeighbors,
		CommunicationVolume: inUnits(scores.CommunicationVolume, input.VertexSizeUnit), LargestHalo: inUnits(scores.LargestHalo, input.VertexSizeUnit),
	}
	for i, load := range scores.Loads {
		name, unit, _ := weights[i].resolve(input, g)
		parts.Balance = append(parts.Balance, report.Load{
			Of: name, Imbalance: load.Imbalance, LeastShare: load.LeastShare, Lightest: inUnits(load.Lightest, unit), Heaviest: inUnits(load.Heaviest, unit),
		})
		if i < balanced {
			parts.Imbalance = max(parts.Imbalance, load.Imbalance)
		}
	}
	if s.report.Parts = parts; s.aim.refines {
		parts.Moved = moved(input, g, s.aim.initial, labels, weights[0])
	}
	return assessment, nil
}

// moved is collective.
func moved(input *graphio.Graph, g *ghost.Graph, before, after []partition.Label, w vertexWeight) *report.Moved {
	_, unit, weightOf := w.resolve(input, g)
	var vertices, weight, size partition.Weight
	for v := range g.Owned() {
		if before[v] == after[v] {
			continue
		}
		if vertices, weight = vertices+1, weight+weightOf(v); g.VertexSizes() != nil {
			size += g.VertexSizes()[v]
		} else {
			size++
		}
	}
	sums := comm.Sum(g.Comm(), vertices, weight, size)
	return &report.Moved{Vertices: int64(sums[0]), Weight: inUnits(sums[1], unit), Size: inUnits(sums[2], input.VertexSizeUnit)}
}

// inUnits stops short of infinity, which JSON lacks.
func inUnits[T partition.Weight | float64](fixed T, unit float64) float64 {
	return min(float64(fixed)*unit, math.MaxFloat64)
}
