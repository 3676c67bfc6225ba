// Package admission settles competing claims on pools of limited size, such as the room in a
// cluster. All claims on a pool go to one rank, which grants them in order of priority, so
// the outcome does not depend on which ranks made them.
package admission

import (
	"math"
	"slices"

	"pgem/comm"
	"pgem/internal/base/mem"
	"pgem/internal/request"
	"pgem/partition"
)

// Pool indexes the pools that one rank judges.
type Pool uint32

// Claim asks for some of a pool.
type Claim struct {
	Pool     Pool
	Priority float32 // higher goes first
	Tie      uint64  // unique among the claims on the pool
	Weight   partition.Weight
}

// Limit says how much a pool grants: claims are taken until they add up to Enough, passing
// over any that would bring the sum above Most.
type Limit struct{ Enough, Most partition.Weight }

// AtMost is the limit of a pool with the given room.
func AtMost(room partition.Weight) Limit { return Limit{math.MaxInt64, room} }

// Judge collects claims and decides them.
type Judge struct {
	claims   *comm.Mailbox[Claim]
	verdicts *comm.Mailbox[bool]
	judges   []int32 // the rank that each claim went to
	granted  []bool
	demand   []partition.Weight
	counts   []int // by rank
	claimed  []Pool
	disputed []Pool
	disputes []dispute
	places   []int // by pool; zero between decisions
}

// NewJudge returns a judge for the given number of pools on this rank.
func NewJudge(c comm.Comm, pools int) *Judge { return NewJudgeWith(c, pools, comm.Partners{}) }

// NewJudgeWith is NewJudge for claims that go to the given partners.
func NewJudgeWith(c comm.Comm, pools int, with comm.Partners) *Judge {
	claims := comm.NewMailboxWith[Claim](c, with)
	return &Judge{
		claims: claims, verdicts: comm.NewReplyMailbox[bool](claims),
		demand: make([]partition.Weight, pools), places: make([]int, pools), counts: make([]int, c.Size()),
	}
}

// Expect makes room for n claims that fall about evenly on the ranks. None may be queued.
func (j *Judge) Expect(n int) {
	j.claims.Expect(n)
	j.judges, j.granted = slices.Grow(j.judges, n), slices.Grow(j.granted[:0], n)
}

// File queues a claim on a pool of the given rank.
func (j *Judge) File(rank int, claim Claim) {
	j.claims.Put(rank, claim)
	j.judges = append(j.judges, int32(rank))
}

// Decide returns whether each claim was granted, in the order of filing, valid until the
// next call. It asks limit about this rank's pools, and then reports what each granted in all to
// took, which may be nil. Collective.
func (j *Judge) Decide(limit func(Pool) Limit, took func(Pool, partition.Weight)) []bool {
	received := j.claims.Exchange()
	j.addUp(received)
	j.disputed = j.disputed[:0]
	for _, pool := range j.claimed {
		if l, demand := limit(pool), j.demand[pool]; demand <= l.Most && demand < l.Enough {
			j.places[pool] = 0
		} else {
			j.disputed = append(j.disputed, pool)
		}
	}
	j.verdicts.Reserve(j.counts)
	for rank, claims := range received {
		verdicts := j.verdicts.Out[rank][:len(claims)]
		j.verdicts.Out[rank] = verdicts
		for i := range claims {
			verdicts[i] = j.places[claims[i].Pool] == 0
		}
	}
	if len(j.disputed) > 0 {
		j.settle(received, limit)
	}
	for _, pool := range j.claimed {
		if took != nil && j.demand[pool] != 0 {
			took(pool, j.demand[pool])
		}
		j.demand[pool] = 0
	}
	j.granted = request.InOrderOfAsking(j.granted, j.verdicts.Exchange(), j.judges, j.counts)
	j.judges = j.judges[:0]
	return j.granted
}

// addUp counts the claims from each rank, and the claims on and the demand for each pool.
func (j *Judge) addUp(received [][]Claim) {
	total := 0
	for rank, claims := range received {
		j.counts[rank], total = len(claims), total+len(claims)
	}
	claimed, n := mem.Resize(j.claimed, min(total, len(j.places))+1), 0
	for _, claims := range received {
		for i := range claims {
			pool := claims[i].Pool
			claimed[n] = pool
			n += mem.Bit(j.places[pool] == 0)
			j.places[pool]++
			j.demand[pool] += claims[i].Weight
		}
	}
	j.claimed = claimed[:n]
}
