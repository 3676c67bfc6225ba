// Package treefile reads what --tree writes: the splits of a top-down method, or the list of leiden's levels.
package treefile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"pgem/algorithms/hierarchy"
)

// Version is the only one so far.
const Version = 1

// File has either Nodes or Levels.
type File struct {
	Version int            `json:"version"`
	Nodes   hierarchy.Tree `json:"nodes,omitempty"`
	// Checksum is that of the run's labels. Older trees have none.
	Checksum string  `json:"labels_checksum,omitempty"`
	Levels   []Level `json:"levels,omitempty"`
}

// Level is one of nested partitions. The finest is first.
type Level struct {
	// Labels is the name of a file in the folder of the list.
	Labels     string  `json:"labels"`
	Clusters   int64   `json:"clusters"`
	Modularity float64 `json:"modularity"`
}

var errNoTree = errors.New("this is not a tree: give the JSON file that --tree wrote, and then the labels")

// Read returns the text of a file, but stops at once if that is no JSON object.
func Read(r io.Reader) ([]byte, error) {
	const glance = 1 << 12
	start, err := io.ReadAll(io.LimitReader(r, glance))
	if err == nil && !bytes.HasPrefix(bytes.TrimSpace(start), []byte("{")) {
		return nil, errNoTree
	}
	rest, readErr := io.ReadAll(r)
	return append(start, rest...), errors.Join(err, readErr)
}

// Parse also checks the file.
func Parse(text []byte) (f File, err error) {
	err = json.Unmarshal(text, &f)
	lineAt := func(offset int64) int { return 1 + bytes.Count(text[:max(0, offset-1)], []byte("\n")) }
	if syntax, is := errors.AsType[*json.SyntaxError](err); is {
		return f, fmt.Errorf("line %d: the JSON is damaged or cut short: %w", lineAt(syntax.Offset), err)
	}
	switch mistyped, is := errors.AsType[*json.UnmarshalTypeError](err); {
	case f.Version > Version:
		return f, fmt.Errorf("the tree has version %d, but this pgem reads only version %d", f.Version, Version)
	case is:
		return f, fmt.Errorf("line %d: %s cannot be this %s", lineAt(mistyped.Offset), mistyped.Field, mistyped.Value)
	case err != nil:
		return f, err
	case f.Version != Version || (len(f.Nodes) == 0) == (len(f.Levels) == 0):
		return f, errNoTree
	}
	for i, level := range f.Levels {
		if !filepath.IsLocal(level.Labels) || level.Clusters < 1 {
			return f, fmt.Errorf("level %d needs a number of clusters, and the name of a file in the tree's folder", i+1)
		}
	}
	return f, nil
}
