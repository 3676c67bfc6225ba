package output

import (
	"bytes"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// SplitCompression returns path without an extension that names a compression, and that
// extension in lower case.
func SplitCompression(path string) (rest, extension string) {
	switch extension = strings.ToLower(filepath.Ext(path)); extension {
	case ".gz", ".gzip", ".zst", ".zstd":
		return path[:len(path)-len(extension)], extension
	}
	return path, ""
}

// compressor appends a block as a gzip member or a zstd frame. Both formats allow any number of
// these in a row, so ranks can compress side by side.
type compressor func(dst, block []byte) ([]byte, error)

// newCompressor returns nil for a plain file. A compressor takes no memory until it is used.
func newCompressor(path string) compressor {
	switch _, extension := SplitCompression(path); extension {
	case ".gz", ".gzip":
		w := gzip.NewWriter(nil)
		return func(dst, block []byte) ([]byte, error) {
			out := bytes.NewBuffer(dst)
			w.Reset(out)
			_, _ = w.Write(block) // Close returns its error
			err := w.Close()
			return out.Bytes(), err
		}
	case ".zst", ".zstd":
		w, err := zstd.NewWriter(nil, zstd.WithZeroFrames(true), zstd.WithEncoderConcurrency(1),
			zstd.WithWindowSize(BlockBytes), zstd.WithLowerEncoderMem(true))
		return func(dst, block []byte) ([]byte, error) {
			if err != nil {
				return dst, err
			}
			return w.EncodeAll(block, dst), nil
		}
	}
	return nil
}
