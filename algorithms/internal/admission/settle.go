package admission

import (
	"math"
	"slices"

	"pgem/partition"
)

// dispute is a claim on a pool that cannot grant all of its claims.
type dispute struct {
	Claim
	verdict *bool
}

func (d *dispute) precedes(e *dispute) bool {
	return d.Priority > e.Priority || d.Priority == e.Priority && d.Tie < e.Tie
}

// settle brings each pool's disputes together, serves them, and lowers its demand to what it granted.
func (j *Judge) settle(received [][]Claim, limit func(Pool) Limit) {
	start := 0
	for _, pool := range j.disputed {
		j.places[pool], start = start, start+j.places[pool]
	}
	j.disputes = slices.Grow(j.disputes[:0], start)[:start]
	for rank, claims := range received {
		for i := range claims {
			if verdict := &j.verdicts.Out[rank][i]; !*verdict {
				j.disputes[j.places[claims[i].Pool]] = dispute{claims[i], verdict}
				j.places[claims[i].Pool]++
			}
		}
	}
	start = 0
	for _, pool := range j.disputed {
		whole := limit(pool)
		left := whole
		serve(j.disputes[start:j.places[pool]], &left)
		j.demand[pool] = whole.Most - left.Most
		start, j.places[pool] = j.places[pool], 0
	}
}

// serve grants disputes in order of priority and takes their weight off left. The other ranks
// wait for it, so it is a quicksort that skips every part which is granted or refused whole,
// and so takes about linear time.
func serve(disputes []dispute, left *Limit) {
	for len(disputes) > 0 && left.Enough > 0 {
		total, lightest := partition.Weight(0), partition.Weight(math.MaxInt64)
		for i := range disputes {
			total, lightest = total+disputes[i].Weight, min(lightest, disputes[i].Weight)
		}
		if lightest > left.Most {
			return
		}
		if len(disputes) == 1 || total <= left.Most && total < left.Enough {
			for i := range disputes {
				*disputes[i].verdict = true
			}
			left.Enough, left.Most = left.Enough-total, left.Most-total
			return
		}
		pivot := split(disputes)
		serve(disputes[:pivot], left)
		serve(disputes[pivot:pivot+1], left)
		disputes = disputes[pivot+1:]
	}
}

// split puts one dispute in its place in the order, with those that precede it before it.
func split(disputes []dispute) (pivot int) {
	last := len(disputes) - 1
	disputes[last/2], disputes[last] = disputes[last], disputes[last/2]
	for i := range last {
		if disputes[i].precedes(&disputes[last]) {
			disputes[i], disputes[pivot] = disputes[pivot], disputes[i]
			pivot++
		}
	}
	disputes[pivot], disputes[last] = disputes[last], disputes[pivot]
	return pivot
}
