package admission

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgem/comm"
	"pgem/internal/testkit"
	"pgem/partition"
)

const pools = 12

func limitOf(pool int) Limit {
	if pool%2 == 0 {
		return AtMost(partition.Weight(15 * pool))
	}
	return Limit{Enough: partition.Weight(5 * pool), Most: partition.Weight(5*pool + 3)}
}

// queue serves all claims in one line, best first.
func queue(claims []Claim) (granted map[uint64]bool, taken [pools]partition.Weight) {
	granted = map[uint64]bool{}
	for _, c := range slices.SortedFunc(slices.Values(claims), func(a, b Claim) int {
		return cmp.Or(cmp.Compare(b.Priority, a.Priority), cmp.Compare(a.Tie, b.Tie))
	}) {
		if l := limitOf(int(c.Pool)); taken[c.Pool] < l.Enough && taken[c.Pool]+c.Weight <= l.Most {
			granted[c.Tie] = true
			taken[c.Pool] += c.Weight
		}
	}
	return granted, taken
}

func TestVerdictsEqualThoseOfOneQueue(t *testing.T) {
	testkit.AtEachRankCount(t, func(c comm.Comm) error {
		random, judge := rand.New(rand.NewPCG(1, 1)), NewJudge(c, pools)
		if c.Size()%2 == 0 {
			judge = NewJudgeWith(c, pools, comm.Everyone(c))
		}
		for _, count := range []int{300, 0, 20, 5000} {
			var all, own []Claim
			for i := range count {
				claim := Claim{Pool(random.IntN(pools)), float32(random.IntN(5)), uint64(i), partition.Weight(random.IntN(10))}
				if all = append(all, claim); i%c.Size() == c.Rank() {
					judge.File(int(claim.Pool)%c.Size(), claim)
					own = append(own, claim)
				}
			}
			var taken [pools]partition.Weight
			got := judge.Decide(func(p Pool) Limit { return limitOf(int(p)) }, func(p Pool, w partition.Weight) { taken[p] += w })
			want, wantTaken := queue(all)
			for i, claim := range own {
				if got[i] != want[claim.Tie] {
					return fmt.Errorf("%+v: granted is %v", claim, got[i])
				}
			}
			if comm.Sum(c, taken[:]...); taken != wantTaken {
				return fmt.Errorf("the pools gave %v, want %v", taken, wantTaken)
			}
		}
		return nil
	})
}

// BenchmarkDecide has a tenth of the pools dispute their claims.
func BenchmarkDecide(b *testing.B) {
	const claims = 100_000
	for _, pools := range []int{100, claims} {
		b.Run(fmt.Sprint("pools=", pools), func(b *testing.B) {
			random, judge := rand.New(rand.NewPCG(1, 1)), NewJudge(comm.Alone(), pools)
			for b.Loop() {
				for i := range claims {
					judge.File(0, Claim{Pool(random.IntN(pools)), random.Float32(), uint64(i), 1})
				}
				judge.Decide(func(p Pool) Limit { return AtMost(1 + claims*partition.Weight(p%10)) }, nil)
			}
		})
	}
}
