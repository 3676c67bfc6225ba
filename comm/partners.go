package comm

// Partners says which ranks may send each other something in an exchange. All ranks must give the
// same kind. With the zero value any rank may, and the exchange finds out which do.
type Partners struct {
	to, from []int
	known    bool
	direct   bool // never over the grid
	most     int  // partners of any rank, if all ranks know a bound
}

// Among is the given other ranks, each of which must name this rank in turn. An exchange waits
// for no rank but those.
func Among(ranks []int) Partners { return Partners{to: ranks, from: ranks, known: true, direct: true} }

// Everyone suits an exchange in which most ranks have something for most others.
func Everyone(c Comm) Partners {
	return Partners{to: c.base().others, from: c.base().others, known: true}
}

func (p Partners) senders(m *member) []int {
	if p.known {
		return p.from
	}
	return m.others
}

// slot is the size of the pieces of a long message.
func (p Partners) slot(m *member) int {
	if p.most > 0 {
		return slotBytes(p.most)
	}
	return slotBytes(m.size)
}

// check keeps a message to any other rank from being lost without a word.
func (p Partners) check(send [][]byte) {
	if !p.known {
		return
	}
	stray := 0
	for _, data := range send {
		stray += len(data)
	}
	for _, r := range p.to {
		stray -= len(send[r])
	}
	if stray != 0 {
		panic("a message is addressed to a rank that is no partner")
	}
}

// contacts are the ranks to and from which an exchange carried something.
type contacts struct{ to, from []int }

func (c *contacts) reversed(direct bool) Partners {
	return Partners{to: c.from, from: c.to, known: true, direct: direct}
}

// nonEmpty returns the other ranks that have a list, in the storage of ranks.
func nonEmpty[T any](ranks []int, lists [][]T, m *member) []int {
	ranks = ranks[:0]
	for _, r := range m.others {
		if len(lists[r]) > 0 {
			ranks = append(ranks, r)
		}
	}
	return ranks
}

// exchange delivers and clears the rank's rawOut.
func exchange(c Comm, with Partners, sums []int64, room allocator) {
	m := c.base()
	with.check(m.rawOut)
	switch {
	case m.grid != nil && !with.direct:
		m.grid.exchange(c, sums, room)
	case !with.known && m.size <= fewRanks:
		exchangeDirectly(c, Everyone(c), sums, room)
	default:
		exchangeDirectly(c, with, sums, room)
	}
}

func exchangeDirectly(c Comm, with Partners, sums []int64, room allocator) {
	m := c.base()
	c.exchange(m.rawOut, with, sums, room)
	m.note(exchangeTraffic(m, with, len(sums)))
	clear(m.rawOut)
	clear(m.rawIn)
}

func gather(c Comm, own []byte, sums []int64, room allocator) {
	m := c.base()
	c.gather(own, sums, room)
	m.note(gatherTraffic(m, len(own), len(sums)))
	clear(m.rawIn)
}
