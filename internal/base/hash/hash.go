// Package hash is the only source of randomness. A choice is a hash of the seed, the
// phase and the vertex or walk, so it does not depend on which rank makes it.
package hash

import "math/bits"

// Key names one stream of choices.
type Key uint64

// Mix is the SplitMix64 finaliser, a bijection in which every input bit affects every output bit.
func Mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Of returns the stream's value for x. Distinct arguments give distinct values.
func (k Key) Of(x uint64) uint64 { return Mix(uint64(k) + (x+1)*0x9e3779b97f4a7c15) }

// Step returns the independent stream of the i-th round, level or walk.
func (k Key) Step(i int) Key { return Key(Mix(^k.Of(uint64(i)))) }

// Phase returns the independent stream with the given name.
func (k Key) Phase(name string) Key {
	for _, b := range []byte(name) {
		k = k.Step(int(b))
	}
	return k
}

// Below maps a hash evenly onto [0, n).
func Below(h, n uint64) uint64 {
	hi, _ := bits.Mul64(h, n)
	return hi
}

// Unit maps a hash evenly onto [0, 1).
func Unit(h uint64) float64 { return float64(h>>11) / (1 << 53) }
