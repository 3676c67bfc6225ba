package pgem

import (
	"maps"
	"math/big"
	"reflect"
	"slices"

	"pgem/partition"
)

// ID is a type that can name vertices.
type ID interface {
	~int | ~int32 | ~int64 | ~uint | ~uint32 | ~uint64 | ~string
}

// numberVertices puts the ids in the order that the command gives those of a file, on which
// the clustering depends: numeric if all are integers, and otherwise by bytes.
func numberVertices[V ID](edges []Edge[V]) (ids []V, vertexOf map[V]partition.Vertex) {
	vertexOf = map[V]partition.Vertex{}
	for _, e := range edges {
		vertexOf[e.From], vertexOf[e.To] = 0, 0
	}
	ids = slices.Sorted(maps.Keys(vertexOf))
	if numbers := spelledIntegers(ids); numbers != nil {
		slices.SortFunc(ids, func(a, b V) int { return numbers[a].Cmp(numbers[b]) })
	}
	for v, id := range ids {
		vertexOf[id] = partition.Vertex(v)
	}
	return ids, vertexOf
}

// spelledIntegers returns nil unless all ids are strings that spell an integer plainly.
func spelledIntegers[V ID](ids []V) map[V]*big.Int {
	if reflect.TypeFor[V]().Kind() != reflect.String {
		return nil
	}
	numbers := map[V]*big.Int{}
	for _, id := range ids {
		text := reflect.ValueOf(id).String()
		number, ok := new(big.Int).SetString(text, 10)
		if !ok || number.String() != text {
			return nil
		}
		numbers[id] = number
	}
	return numbers
}
