package graphio

import (
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func encodeAs(e encoding.Encoding) func(string) string {
	return func(text string) string {
		encoded, _ := e.NewEncoder().String(text)
		return encoded
	}
}

func replacing(oldnew ...string) func(string) string { return strings.NewReplacer(oldnew...).Replace }

// savings change how any text is saved, and not what it says.
var savings = map[string]func(string) string{
	"UTF-8 mark":        func(text string) string { return "\ufeff" + text },
	"UTF-16LE":          encodeAs(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
	"UTF-16BE":          encodeAs(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
	"UTF-16, no mark":   encodeAs(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
	"UTF-32":            encodeAs(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
	"Windows-1252":      encodeAs(charmap.Windows1252),
	"CRLF":              replacing("\n", "\r\n"),
	"CRCRLF":            replacing("\n", "\r\r\n"),
	"CR":                replacing("\n", "\r"),
	"no final line end": func(text string) string { return strings.TrimSuffix(text, "\n") },
	"empty lines":       func(text string) string { return "\n" + text + "\n\n" },
	"stray spaces":      replacing("\n", " \t\n ", " ", "  ", ",", " , "),
	"zstd":              zstded,
	"gzip members":      func(text string) string { return gzipped(text[:5]) + gzipped("") + gzipped(text[5:]) },
	"gzip, twice":       func(text string) string { return gzipped(gzipped(text)) },
	"gzip of UTF-16": func(text string) string {
		return gzipped(encodeAs(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))(text))
	},
}

func checkSavings(t *testing.T, name, clean string, changes map[string]func(string) string) {
	t.Helper()
	want := inSmallSteps().readAt(t, []int{1}, save(t, name, clean), Options{})
	if want.err != "" {
		t.Fatal(want.err)
	}
	for how, change := range changes {
		if got := inSmallSteps().readAt(t, []int{1, 3}, save(t, strings.ToUpper(name), change(clean)), Options{}); got.String() != want.String() {
			t.Errorf("%s, %s: got %q, want %q", name, how, got, want)
		}
	}
}

const namedCSV = "source,target,weight\nZoë,€uro,1.5\nZoë,Al,1000\nAl,Bo,1\n"

func TestAsPeopleSaveThem(t *testing.T) {
	for name, clean := range map[string]string{
		"g.csv":   namedCSV,
		"g.txt":   "10 20\n20 30\n",
		"g.graph": "4 2 1\n2 5\n1 5 4 6\n\n2 6\n",
		"g.mtx":   banner + "real general\n3 3 2\n1 2 0.5\n2 3 4\n",
		"g.gml":   "graph [\nnode [ id \"ë\" ]\nnode [ id 2 ]\nedge [ source \"ë\" target 2 ]\n]\n",
	} {
		checkSavings(t, name, clean, savings)
	}
}

func TestAsSpreadsheetsSaveThem(t *testing.T) {
	titled := func(title string) func(string) string { return func(text string) string { return title + text } }
	changes := map[string]func(string) string{
		"empty rows":     replacing("\n", "\n,,\n\n"),
		"empty columns":  replacing("\n", ",,\n"),
		"letter case":    replacing("source", "SOURCE", "target", "Target", "weight", "WeIgHt"),
		"title":          titled("My network\n\n"),
		"padded title":   titled("My network,,\nExported 2024,,\n,,\n"),
		"title in cells": titled("Friends, 2024\n"),
		"semicolons":     replacing(",", ";", ".", ","),
		"tabs":           replacing(",", "\t"),
		"spaces":         func(text string) string { return "Two words\n" + replacing(",", " ")(text) },
		"spellings":      replacing("1000", "1e3", ",1\n", ",1.0\n"),
		"all quoted": func(text string) string {
			return `"` + strings.TrimSuffix(replacing(",", `","`, "\n", "\"\n\"")(text), `"`)
		},
	}
	checkSavings(t, "names.csv", namedCSV, changes)
	checkSavings(t, "numbers.csv", "p,q,weight\n1,2,1.5\n2,1000,1000\n3,1,1\n", changes)
}

func manyEdges(count int) string {
	var text []byte
	for i := range count {
		text = fmt.Appendf(text, "%d %d\n", i, i*i%count)
	}
	return string(text)
}

func TestDamagedStreamsAreRefused(t *testing.T) {
	for _, count := range []int{100, 50_000} {
		text := manyEdges(count)
		for method, packed := range map[string]string{"gzip": gzipped(text), "zstd": zstded(text)} {
			for _, keep := range []int{5, len(packed) * 9 / 10, len(packed) - 1} {
				got := readAt(t, []int{1, 3}, save(t, "cut", packed[:keep]))
				wantParts(t, got.err, "cut: line ", "the "+method+" stream ends early")
			}
			flipped := []byte(packed)
			flipped[len(flipped)-2] ^= 1
			wantParts(t, readAt(t, []int{1, 3}, save(t, "bad", string(flipped))).err, "stream is damaged")
		}
	}
}

// feedStdin makes standard input a pipe that yields content.
func feedStdin(t *testing.T, content io.Reader) {
	t.Helper()
	r, w, err := os.Pipe()
	must(t, err)
	stdin := os.Stdin
	os.Stdin = r
	t.Cleanup(func() {
		os.Stdin = stdin
		_ = r.Close()
	})
	go func() {
		_, _ = io.Copy(w, content)
		_ = w.Close()
	}()
}

func TestStandardInput(t *testing.T) {
	// A ring has rows as even as an edge list's, and this one is longer than the head.
	ring := []byte("20000 20000\n")
	for v := range 20000 {
		ring = fmt.Appendln(ring, (v+19999)%20000+1, (v+1)%20000+1)
	}
	for name, text := range map[string]string{"g.graph": string(ring), "g.edges": manyEdges(20000), "g.parhip": parhipCases[0].content} {
		feedStdin(t, strings.NewReader(text))
		if got, want := inSmallSteps().readAt(t, []int{3}, "-", Options{}), inSmallSteps().readAt(t, []int{2}, save(t, name, text), Options{}); got.String() != want.String() {
			t.Errorf("%s: got %.100q, want %.100q", name, got, want)
		}
	}
}
