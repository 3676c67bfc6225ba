package gml

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"pgem/graphio/internal/input"
)

const (
	// maxToken bounds a key, number or string.
	maxToken = 1 << 20
	// maxLine admits a small graph on one line.
	maxLine = 16 << 20
)

type tokenKind int

const (
	endOfFile tokenKind = iota
	openList
	closeList
	word
	quoted
)

// scanner cuts GML into tokens. After an error it yields only endOfFile.
type scanner struct {
	// Line is the line of the last token, or of Err.
	Line int64
	Err  error

	r      *bufio.Reader
	next   int64  // the line of the next byte
	column int    // bytes read of that line
	text   []byte // of the last word or string
}

func (s *scanner) fail(format string, args ...any) {
	if s.Err == nil {
		s.Err = fmt.Errorf(format, args...)
	}
}

func (s *scanner) read() (b byte, ok bool) {
	b, err := s.r.ReadByte()
	if err != nil && !errors.Is(err, io.EOF) && s.Err == nil {
		s.Line, s.Err = s.next, err
	}
	if b == '\n' {
		s.next, s.column = s.next+1, 0
	} else if s.column++; s.column > maxLine && s.Err == nil {
		s.Line, s.Err = s.next, input.LineLimit{Bytes: maxLine}.Refusal()
	}
	return b, err == nil && s.Err == nil
}

func isSpace(b byte) bool { return b == ' ' || b == '\t' || b == '\r' || b == '\n' }

func (s *scanner) token() tokenKind {
	b, ok := s.read()
	for comment := false; ok && (isSpace(b) || b == '#' || comment); b, ok = s.read() {
		comment = (comment || b == '#') && b != '\n'
	}
	if !ok {
		return endOfFile
	}
	s.Line, s.text = s.next, s.text[:0]
	switch b {
	case '[':
		return openList
	case ']':
		return closeList
	case '"':
		for b, ok = s.read(); ok && b != '"'; b, ok = s.read() {
			s.keep(b)
		}
		if !ok {
			s.fail("a string is not closed")
			return endOfFile
		}
		return quoted
	}
	for s.keep(b); s.Err == nil; s.keep(b) {
		if ahead, _ := s.r.Peek(1); len(ahead) == 1 && (ahead[0] == '[' || ahead[0] == ']' || ahead[0] == '"') {
			break
		}
		if b, ok = s.read(); !ok || isSpace(b) {
			break
		}
	}
	if s.Err != nil {
		return endOfFile
	}
	return word
}

func (s *scanner) keep(b byte) {
	if s.text = append(s.text, b); len(s.text) > maxToken {
		s.fail("a word or string is longer than %d MiB", maxToken>>20)
	}
}
