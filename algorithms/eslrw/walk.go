package eslrw

import (
	"math"

	"pgem/algorithms/internal/bisect"
	"pgem/comm"
	"pgem/ghost"
	"pgem/internal/base/mem"
)

// walk is the lazy walk of the paper's Equation 10, from p = 1 at the start and 0 elsewhere:
//
//	p'(i) = α p(i) + (1−α) Σ_j w(i,j) p(j) / d(i).
//
// An accelerated walk takes each step from ahead of p, in the direction of the last one (Nesterov's
// momentum). It spreads as far in k steps as the plain one does in about k + k²/18.
//
// Rows have one order at any rank count, and every product is rounded before it is added, so
// the values are the same everywhere, bit for bit.
type walk struct {
	Options
	part           *bisect.Part
	accelerated    bool
	product        product
	inverse, sums  []float32 // 1/d and Σ w p, by row
	values, before []float32 // p, by row
	ahead          []float32 // by cell, and then a 0 for the product
}

const (
	// friction slows the momentum. With less, the walk is quicker but swings, which mixes up the ranking.
	friction = 7
	// steadyLaziness is the least that keeps momentum from blowing up on a bipartite graph, with a margin.
	steadyLaziness = 0.375
	// checkInterval is the number of accelerated steps from one test for the early stop to the next.
	checkInterval = 8
	// Each step adds floor to every value, since smaller numbers are slow to compute with.
	floor = 1e-30
)

func isReached(value float32) bool { return math.Abs(float64(value)) > 1e8*floor }

func newWalk(p *bisect.Part, o Options, accelerated bool) *walk {
	n := int(p.Rows())
	w := &walk{
		Options: o, part: p, accelerated: accelerated, product: newProduct(p),
		inverse: mem.Make[float32](n), sums: mem.Make[float32](n), values: mem.Make[float32](n), ahead: mem.Make[float32](p.Graph.Cells() + 1),
	}
	for v := range p.Rows() {
		w.inverse[v] = 1 / float32(max(1, p.InnerDegree(v)))
	}
	return w
}

// run returns the values of the rows at the early stop, valid until the next call. Collective among the team.
func (w *walk) run(isStart func(index) bool, steps int) []float32 {
	p := w.part
	for v := range p.Rows() {
		w.values[v] = float32(mem.Bit(isStart(v)))
	}
	copy(bisect.Own(p, w.ahead), w.values)
	// Time is counted in plain steps, and carried is what momentum adds to the next one.
	var time, carried float64
	for taken := 1; time < float64(steps); taken++ {
		laziness, momentum, checked := w.Laziness, 0.0, !w.accelerated || taken%checkInterval == 0
		if w.accelerated {
			laziness, momentum = max(laziness, steadyLaziness), float64(taken)/float64(taken+friction)
		}
		if checked {
			w.before = append(w.before[:0], w.values...)
		}
		w.step(float32(laziness), float32(momentum))
		elapsed := carried + (1-laziness)/(1-w.Laziness)
		time, carried = time+elapsed, float64(momentum*elapsed)
		if checked && w.settled(w.Tolerance*elapsed) {
			break
		}
	}
	return w.values
}

// step is collective among the team.
func (w *walk) step(laziness, momentum float32) {
	p := w.part
	ghost.Share(p.Graph, w.ahead[:p.Graph.Cells()])
	w.product.multiply(p, w.sums, w.ahead)
	n, onward := len(w.sums), 1-laziness
	values, inverse, ahead := w.values[:n], w.inverse[:n], bisect.Own(p, w.ahead)[:n]
	for v, sum := range w.sums {
		value := float32(laziness*ahead[v]) + float32(onward*inverse[v]*sum) + floor
		values[v], ahead[v] = value, value+float32(momentum*(value-values[v]))
	}
}

// settled is the early stop. Collective among the team.
func (w *walk) settled(tolerance float64) bool {
	var change, largest int64
	for v, value := range w.values {
		change, largest = max(change, magnitudeBits(value-w.before[v])), max(largest, magnitudeBits(value))
	}
	most := comm.Max(w.part.Team(), change, largest)
	return float64(math.Float32frombits(uint32(most[0]))) <= tolerance*float64(math.Float32frombits(uint32(most[1])))
}

// magnitudeBits ascend with a number's magnitude.
func magnitudeBits(x float32) int64 { return int64(math.Float32bits(x) &^ (1 << 31)) }
