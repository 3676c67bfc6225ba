package table

import (
	"bytes"
	"regexp"
)

// Markdown, psql, MySQL and SQLite draw their tables with rules and bars.

const (
	strokes   = "-=─═"
	ruleMarks = strokes + "+|:,; \t\r┌┬┐├┼┤└┴┘╭╮╰╯╞╪╡"
	boxBar    = "│"
)

var (
	longStroke = regexp.MustCompile(`[` + strokes + `]{3}`)
	// shortRule stands under names of one or two letters.
	shortRule = regexp.MustCompile(`^\|? *:?-+:?( *[ |] *:?-+:?)+ *\|?$`)
	rowCount  = regexp.MustCompile(`^(\(\d+ rows?( affected)?\)|\d+ rows? in set.*)$`)
)

// IsRule reports whether a text, without spaces around it, is a line drawn across a table.
func IsRule(text []byte) bool {
	if len(text) == 0 || text[0]-'0' <= 9 || text[0]|0x20-'a' <= 'z'-'a' { // most ids, quickly
		return false
	}
	return len(bytes.TrimLeft(text, ruleMarks)) == 0 && longStroke.Match(text)
}

// isDrawing reports whether a line of a ruled table is a rule, or the count of rows below it.
func (s *Splitter) isDrawing(line []byte) bool {
	line = Trim(line)
	return bytes.Equal(line, s.rule) || IsRule(line) || bytes.Contains(line, []byte(" row")) && rowCount.Match(line)
}

func hasBars(line []byte) bool {
	return bytes.HasPrefix(Trim(line), []byte("|")) || bytes.Contains(line, []byte(" | ")) || bytes.Contains(line, []byte(boxBar))
}

// withoutBorder leaves plain bars between the cells, and none before the first.
func withoutBorder(line []byte) []byte {
	if bytes.Contains(line, []byte(boxBar)) {
		line = bytes.ReplaceAll(line, []byte(boxBar), []byte("|"))
	}
	// psql has no border, and pads an empty first cell.
	return bytes.TrimPrefix(line, []byte("|"))
}
