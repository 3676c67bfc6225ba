// Package rating holds the rating maps, which add up one vertex's edges by the cluster at their
// far ends: a dense one for few clusters, and a hashed one for as many as there are vertices.
package rating

import (
	"pgem/internal/base/mem"
	"pgem/partition"
)

// Key is a cluster's number in a dense map. A pass over a graph is mostly a gather of these, so
// they are stored as narrow as their number allows, to fit the cache.
type Key interface {
	~uint8 | ~uint16 | ~uint32 | ~int32 | ~uint64
}

// Index is a neighbour's place in an array of keys.
type Index interface{ ~uint32 | ~int32 }

// Dense is a rating map with an entry for every key. Its cost does not grow with their number.
type Dense[K Key] struct {
	// Weights is indexed by key, and zero except at those in Keys.
	Weights []partition.Weight
	// Keys lists the keys that were added, in order of first sight.
	Keys    []K
	foreign []K
}

// NewDense returns an empty map for the keys below limit.
func NewDense[K Key](limit int) Dense[K] {
	return Dense[K]{Weights: mem.Make[partition.Weight](limit), Keys: make([]K, 0, limit+1)}
}

// Clear empties the map.
func (m *Dense[K]) Clear() {
	for _, key := range m.Keys {
		m.Weights[key] = 0
	}
	m.Keys = m.Keys[:0]
}

// Add adds a positive weight to a key.
func (m *Dense[K]) Add(key K, weight partition.Weight) {
	if m.Weights[key] == 0 {
		m.Keys = append(m.Keys, key)
	}
	m.Weights[key] += weight
}

// AddAll adds each weight to its key, or 1 if weights is nil. It does not branch on a key, which
// the processor could not predict.
func (m *Dense[K]) AddAll(keys []K, weights []partition.Weight) {
	sums, seen, n := m.Weights, m.Keys[:cap(m.Keys)], len(m.Keys)
	if weights == nil {
		for _, key := range keys {
			seen[n] = key
			n += mem.Bit(sums[key] == 0)
			sums[key]++
		}
	}
	for i, weight := range weights {
		key := keys[i]
		seen[n] = key
		n += mem.Bit(sums[key] == 0)
		sums[key] += weight
	}
	m.Keys = seen[:n]
}

// Count replaces the map's contents with the sums of a row by its neighbours' keys, and returns
// the sum for own, which it leaves out. Edges weigh 1 if weights is nil.
//
// Most neighbours share one cluster, and adding them to one counter in memory would chain each
// on the last. So the first loop only sets the others aside, and its loads overlap.
func Count[K Key, I Index](m *Dense[K], row []I, weights []partition.Weight, keys []K, own K) partition.Weight {
	m.Clear()
	if weights == nil {
		if len(row) > len(m.foreign) {
			m.foreign = make([]K, 2*len(row))
		}
		foreign := m.foreign[:setAside(m.foreign, row, keys, own)]
		m.AddAll(foreign, nil)
		return partition.Weight(len(row) - len(foreign))
	}
	sums, seen, n := m.Weights, m.Keys[:cap(m.Keys)], 0
	for i, u := range row {
		key := keys[u]
		seen[n] = key
		n += mem.Bit(sums[key] == 0) & mem.Bit(key != own)
		sums[key] += weights[i]
	}
	inside := sums[own]
	sums[own], m.Keys = 0, seen[:n]
	return inside
}

func setAside[K Key, I Index](foreign []K, row []I, keys []K, own K) (n int) {
	for _, u := range row {
		key := keys[u]
		foreign[n] = key
		n += mem.Bit(key != own)
	}
	return n
}
