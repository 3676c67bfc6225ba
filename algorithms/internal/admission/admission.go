// Package admission settles competing claims on pools of limited size, such as the room in a
// cluster. All claims on a pool go to one rank, which grants them in order of priority, so
// the outcome does not depend on which ranks made them.
package admission

import (
	"math"
	"slices"

	"pgem/comm"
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
	disputed []Pool
	disputes []dispute
	places   []int // by pool; zero between decisions
}

// NewJudge returns a judge for the given number of pools on this rank.
func NewJudge(c comm.Comm, pools int) *Judge {
	claims := comm.NewMailbox[Claim](c)
	return &Judge{
		claims: claims, verdicts: comm.NewReplyMailbox[bool](claims),
		demand: make([]partition.Weight, pools), places: make([]int, pools),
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
// next call. It asks limit about this rank's pools, and then reports what they granted to
// took, which may be nil. Collective.
func (j *Judge) Decide(limit func(Pool) Limit, took func(Pool, partition.Weight)) []bool {
	received := j.claims.Exchange()
	for _, claims := range received {
		for i := range claims {
			j.demand[claims[i].Pool] += claims[i].Weight
		}
	}
	j.disputed = j.disputed[:0]
	for rank, claims := range received {
		verdicts := slices.Grow(j.verdicts.Out[rank], len(claims))[:len(claims)]
		j.verdicts.Out[rank] = verdicts
		for i := range claims {
			l, demand := limit(claims[i].Pool), j.demand[claims[i].Pool]
			if verdicts[i] = demand <= l.Most && demand < l.Enough; !verdicts[i] {
				if j.places[claims[i].Pool]++; j.places[claims[i].Pool] == 1 {
					j.disputed = append(j.disputed, claims[i].Pool)
				}
			}
		}
	}
	if len(j.disputed) > 0 {
		j.settle(received, limit)
	}
	for rank, claims := range received {
		for i := range claims {
			j.demand[claims[i].Pool] = 0
			if took != nil && j.verdicts.Out[rank][i] {
				took(claims[i].Pool, claims[i].Weight)
			}
		}
	}
	return j.collectVerdicts()
}

func (j *Judge) collectVerdicts() []bool {
	unread := j.verdicts.Exchange()
	j.granted = j.granted[:0]
	for _, rank := range j.judges {
		j.granted = append(j.granted, unread[rank][0])
		unread[rank] = unread[rank][1:]
	}
	j.judges = j.judges[:0]
	return j.granted
}
