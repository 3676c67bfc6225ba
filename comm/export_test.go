package comm

// SparseRanks is the least number of ranks whose exchanges must discover their senders.
const SparseRanks = fewRanks + 1

// SlotBytes is the size of the pieces of a long message.
func SlotBytes(ranks int) int { return slotBytes(ranks) }

// GridRanks is the least number of ranks whose exchanges take the grid.
const GridRanks = gridRanks

// UseGrid routes c's exchanges as if it had that many ranks, until restore is called.
func UseGrid(c Comm) (restore func()) {
	before := c.base().grid
	c.base().grid = newGrid(c.Rank(), c.Size())
	return func() { c.base().grid = before }
}
