package metis

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"pgem/algorithms/kway"
	"pgem/algorithms/quality"
	"pgem/cmd/libpgem/internal/serve"
	"pgem/comm"
	"pgem/ghost"
	"pgem/graphio/csr"
	"pgem/partition"
)

// defaultSeed is that of the command, so that both give the same labels.
const defaultSeed = 1

// problem is what a caller asks of the partitioner.
type problem struct {
	k int64
	kway.Options
}

// newProblem reads nparts, and the first so many of each part's ncon targets and tolerances.
func (a *Call) newProblem(ncon, used int64, imbalance float64, seed int64) (p problem, err error) {
	// Callers rarely check the status, and METIS never refuses a partition for its balance.
	p.Options = kway.Options{Imbalance: imbalance, Seed: uint64(seed), BestEffort: true}
	if seed == unset {
		p.Seed = defaultSeed
	}
	if p.k, err = a.count("nparts", a.Nparts, 1); err != nil {
		return p, err
	}
	if p.Strong, err = serve.IsStrong(a.Preset); err != nil {
		return p, fmt.Errorf("PGEM_PRESET: %w", err)
	}
	if a.Ubvec != nil {
		if p.Imbalances, err = a.imbalances(used); err != nil {
			return p, err
		}
		if p.Imbalance = slices.Max(p.Imbalances); p.Imbalance == slices.Min(p.Imbalances) {
			p.Imbalances = nil
		}
	}
	if a.Tpwgts != nil {
		p.Targets, err = a.targets(p.k, ncon, used)
	}
	return p, err
}

func (a *Call) imbalances(count int64) ([]float64, error) {
	// Half of a double may look like any float. An aligned one lies in the page of its first half.
	if a.Real == csr.Float32 && uintptr(a.Ubvec)%8 == 0 && a.reals(a.Ubvec).Real(0) > 2 {
		if wide := *(*float64)(a.Ubvec); wide > 1 && wide < 2 {
			return nil, a.mismatch(fmt.Errorf("ubvec holds the double %v", wide))
		}
	}
	imbalances := make([]float64, count)
	for c := range count {
		bound := a.reals(a.Ubvec).Real(c)
		if !(bound >= 1) || math.IsInf(bound, 0) {
			return nil, a.mismatch(fmt.Errorf("ubvec holds %.7g, where 1.05 would allow 5%%", bound))
		}
		imbalances[c] = math.Round((bound-1)*1e6) / 1e6 // so the float 1.03 is 0.03, as its author meant
	}
	return imbalances, nil
}

// targets returns nil for equal shares, which callers round in many ways.
func (a *Call) targets(k, ncon, used int64) ([][]float64, error) {
	targets, equal := make([][]float64, used), true
	for c := range used {
		var sum float64
		for part := range k {
			share := a.reals(a.Tpwgts).Real(part*ncon + c)
			share, _ = strconv.ParseFloat(strconv.FormatFloat(share, 'g', -1, bits(a.Real)), 64)
			if !(share >= 0) {
				return nil, a.mismatch(fmt.Errorf("tpwgts holds %.7g", share))
			}
			targets[c], sum = append(targets[c], share), sum+share
			equal = equal && math.Abs(share-1/float64(k)) <= 1e-4/float64(k)+1e-7
		}
		if math.Abs(sum-1) > 0.01 {
			return nil, a.mismatch(fmt.Errorf("the shares in tpwgts add up to %.7g, not to 1", sum))
		}
	}
	if equal {
		return nil, nil
	}
	return targets, nil
}

// solve returns the parts of the rank's rows, from 0, and the value of the objective. A refinement
// starts from initial. Collective.
func (p problem) solve(c comm.Comm, rows csr.Rows, initial []partition.Label, o *serve.Outcome) ([]partition.Label, int64, error) {
	g, err := csr.Read(c, rows)
	if err != nil {
		return nil, 0, err
	}
	var found kway.Result
	if p.k == 1 || p.k > g.Vertices() { // which METIS allows
		found.Labels = make([]partition.Label, g.Owned())
		for v := range g.Owned() {
			found.Labels[v] = partition.Label(int64(g.Vertex(v)) % p.k)
		}
	} else {
		if p.Refine {
			p.Initial = g.FromHome(initial)
		}
		if found, err = kway.Partition(g.Graph, int(p.k), p.Options); err != nil {
			return nil, 0, err
		}
	}
	value, err := objective(g.Graph, found.Labels, p.Objective)
	o.Summary = fmt.Sprintf("%s %s=%d", serve.Describe(g, p.k), cmp.Or(p.Objective, kway.EdgeCut), value)
	o.Warnings = slices.Concat(o.Warnings, g.Warnings, found.Warnings)
	return g.ToHome(found.Labels), value, err
}

// objective returns the edge cut or the communication volume. Collective.
func objective(g *ghost.Graph, labels []partition.Label, kind kway.Objective) (int64, error) {
	if kind != kway.Volume {
		scores, err := quality.Score(g, labels)
		return int64(scores.EdgeCut), err
	}
	assessed, err := quality.Assess(g, labels)
	if err != nil {
		return 0, err
	}
	return int64(assessed.Parts.CommunicationVolume), nil
}
