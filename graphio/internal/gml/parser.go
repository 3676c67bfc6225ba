// Package gml reads the nodes and edges of a file in the Graph Modelling Language: nested
// lists of keys and values, of which graph, node, id, edge, source, target, weight and value
// matter here.
package gml

import (
	"bufio"
	"bytes"
	"html"
	"io"
	"unicode/utf8"

	"pgem/graphio/internal/table"
)

// maxDepth bounds the nesting of lists.
const maxDepth = 1000

// Item is a node or an edge, without its ids.
type Item struct {
	Line     int64
	Number   int64 // among the file's items
	Weight   float64
	Edge     bool
	Weighted bool
}

// Parser yields a file's items in order, as bufio.Scanner does lines.
type Parser struct {
	scanner
	Item Item
	// IDs holds the id of a node and nothing, or the source and target of an edge.
	IDs [2][]byte

	unweighted bool
	inGraph    bool
	graphs     int
	key        []byte
}

// NewParser returns a parser of UTF-8 or Windows-1252 text.
func NewParser(r io.Reader, unweighted bool) *Parser {
	return &Parser{scanner: scanner{r: bufio.NewReaderSize(r, 1<<20), Line: 1, next: 1}, unweighted: unweighted}
}

// Next advances to the next item. It returns false at the end, and when it has set Err.
func (p *Parser) Next() bool {
	for p.Err == nil {
		value, more := p.pair(p.inGraph)
		switch {
		case !more && !p.inGraph:
			if p.graphs == 0 {
				p.fail(`the file has no "graph [ ... ]"`)
			}
			return false
		case !more:
			p.inGraph = false
		case value != openList:
		case !p.inGraph && p.keyIs("graph"):
			if p.inGraph, p.graphs = true, p.graphs+1; p.graphs > 1 {
				p.fail("the file holds a second graph")
			}
		case p.inGraph && (p.keyIs("node") || p.keyIs("edge")):
			p.readItem()
			return p.Err == nil
		default:
			p.skipList()
		}
	}
	return false
}

func (p *Parser) keyIs(name string) bool { return bytes.EqualFold(p.key, []byte(name)) }

// pair reads a key and the first token of its value, or the end of a list or of the file.
func (p *Parser) pair(inList bool) (value tokenKind, more bool) {
	switch kind := p.token(); {
	case kind == endOfFile && inList:
		p.fail("the file ends inside a list: it is truncated, or lacks a ]")
		return endOfFile, false
	case kind == endOfFile, kind == closeList && inList:
		return endOfFile, false
	case kind == closeList:
		p.fail("this ] closes no list")
		return endOfFile, false
	case kind == openList:
		p.fail("this [ has no key before it")
		return endOfFile, false
	case kind == quoted || p.text[0] != '_' && p.text[0]|0x20-'a' > 'z'-'a' && p.text[0] < utf8.RuneSelf:
		p.fail("a key must start with a letter, unlike %s", table.Show(p.text))
		return endOfFile, false
	}
	p.key = append(p.key[:0], p.text...)
	if value = p.token(); value == endOfFile || value == closeList {
		p.fail("the key %s has no value", table.Show(p.key))
		return endOfFile, false
	}
	return value, true
}

func (p *Parser) skipList() {
	for depth := 1; depth > 0 && p.Err == nil; {
		switch value, more := p.pair(true); {
		case !more:
			depth--
		case value == openList:
			if depth++; depth > maxDepth {
				p.fail("lists are nested more than %d deep", maxDepth)
			}
		}
	}
}

func (p *Parser) readItem() {
	p.Item = Item{Line: p.Line, Number: p.Item.Number + 1, Weight: 1, Edge: p.keyIs("edge")}
	p.IDs = [2][]byte{p.IDs[0][:0], p.IDs[1][:0]}
	edge, weighed := p.Item.Edge, false
	for value, more := p.pair(true); more; value, more = p.pair(true) {
		switch {
		case value == openList:
			p.skipList()
		case edge && p.keyIs("source"), !edge && p.keyIs("id"):
			p.IDs[0] = p.appendID(p.IDs[0][:0])
		case edge && p.keyIs("target"):
			p.IDs[1] = p.appendID(p.IDs[1][:0])
		case !edge || p.unweighted:
		case p.keyIs("weight"), p.keyIs("value") && !weighed && value == word:
			var err error
			if p.Item.Weight, err = table.Weight(p.text, false); err != nil {
				p.fail("%w", err)
			}
			p.Item.Weighted, weighed = true, p.keyIs("weight")
		}
	}
	if p.Err == nil && (len(p.IDs[0]) == 0 || edge && len(p.IDs[1]) == 0) {
		if p.Line = p.Item.Line; edge {
			p.fail("an edge needs a source and a target")
		}
		p.fail("a node needs an id")
	}
}

func (p *Parser) appendID(dst []byte) []byte {
	id := p.text
	if !utf8.Valid(id) {
		id = table.FromWindows1252(id)
	}
	if bytes.IndexByte(id, '&') >= 0 {
		id = []byte(html.UnescapeString(string(id)))
	}
	return append(dst, table.Trim(id)...)
}
