// Package generate makes synthetic graphs from specs such as gen:social,n=1e6,m=2e7. Each
// rank makes a share of the edges. The graph depends on the spec alone: generators use
// hashes and integers, so neither the rank count nor the platform changes it.
package generate

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"pgem/comm"
	"pgem/graphio/internal/build"
	"pgem/graphio/internal/table"
)

// Prefix starts every spec.
const Prefix = "gen:"

// ErrSpec marks a spec that is not well formed.
var ErrSpec = errors.New("bad graph spec")

// Generator makes one graph.
type Generator interface {
	Vertices() int64
	// Edges is the number of edges to expect.
	Edges() int64
	// Generate adds this rank's share of the edges, with vertices as their keys. Collective.
	Generate(c comm.Comm, edges *build.Edges)
}

// kinds has a constructor for each kind of graph.
var kinds = map[string]func(*parameters) Generator{
	"social":  newSocial,
	"planted": newPlanted,
	"lfr":     newLFR,
}

// Parse returns the generator of a spec.
func Parse(spec string) (Generator, error) {
	parts := strings.Split(strings.TrimPrefix(spec, Prefix), ",")
	construct, known := kinds[strings.TrimSpace(parts[0])]
	if !known {
		return nil, fmt.Errorf("%w %s: the kind must be one of: %s",
			ErrSpec, spec, strings.Join(slices.Sorted(maps.Keys(kinds)), ", "))
	}
	p := &parameters{values: map[string]string{}}
	for _, part := range parts[1:] {
		name, value, found := strings.Cut(part, "=")
		name = strings.TrimSpace(name)
		if _, twice := p.values[name]; !found {
			p.fail("%q is not of the form name=value", part)
		} else if twice {
			p.fail("%s is given twice", name)
		}
		p.values[name] = strings.TrimSpace(value)
	}
	malformed := p.err
	g := construct(p)
	for _, name := range slices.Sorted(maps.Keys(p.values)) {
		if malformed == nil && !slices.Contains(p.known, name) {
			malformed = fmt.Errorf("%q is not a parameter; there are %s", name, strings.Join(p.known, ", "))
			p.err = malformed
		}
	}
	if p.err != nil {
		return nil, fmt.Errorf("%w %s: %w", ErrSpec, spec, p.err)
	}
	return g, nil
}

// parameters hands a constructor its values, and keeps the first fault among them.
type parameters struct {
	values map[string]string
	known  []string
	err    error
}

func (p *parameters) fail(format string, args ...any) {
	if p.err == nil {
		p.err = fmt.Errorf(format, args...)
	}
}

// required is the fallback of a parameter that has none.
const required = -1

// integer returns a value from least to most, also after a fault.
func (p *parameters) integer(name string, fallback, least, most int64) int64 {
	p.known = append(p.known, name)
	text, given := p.values[name]
	value, ok := table.Whole([]byte(text))
	switch {
	case !given && fallback != required:
		return fallback
	case !given:
		p.fail("%s is missing", name)
	case !ok || value < least || value > most:
		p.fail("%s must be a whole number from %d to %d, not %q", name, least, most, text)
	default:
		return value
	}
	return least
}

// real returns a number from 0 to most, also after a fault.
func (p *parameters) real(name string, fallback, most float64) float64 {
	p.known = append(p.known, name)
	text, given := p.values[name]
	if !given {
		return min(fallback, most)
	}
	value, ok := table.Real([]byte(text))
	if !ok || !(value >= 0 && value <= most) {
		p.fail("%s must be a number from 0 to %v, not %q", name, most, text)
		return 0
	}
	return value
}
