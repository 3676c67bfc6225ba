package comm

// SparseRanks is the least number of ranks whose exchanges must discover their senders.
const SparseRanks = fewRanks + 1

// SlotBytes is the size of the pieces of a long message.
func SlotBytes(ranks int) int { return slotBytes(ranks) }
