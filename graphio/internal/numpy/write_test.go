package numpy

import (
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"pgem/internal/testkit"
)

func written(t *testing.T, write func(*Writer)) string {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), "arrays.npz"))
	if err != nil {
		t.Fatal(err)
	}
	w := NewWriter(file)
	write(w)
	if err := errors.Join(w.Close("test"), file.Close()); err != nil {
		t.Fatal(err)
	}
	return file.Name()
}

func TestArchiveThatGotAnArrayIsNoLongerOurs(t *testing.T) {
	python := testkit.Python(t, "numpy")
	path := written(t, func(w *Writer) {
		w.Begin("name", Text(4))
		w.Put(Text(4).AppendText(nil, []byte("é\xffx")))
	})
	if !WrittenBy(path, "test") || WrittenBy(path, "another") {
		t.Error("the author is mistaken")
	}
	testkit.Succeed(t, python, "-c", `
import numpy, sys, zipfile
assert str(numpy.load(sys.argv[1])["name"]).encode(errors="surrogateescape") == b"\xc3\xa9\xffx"
with zipfile.ZipFile(sys.argv[1], "a") as archive:
    archive.writestr("features.npy", "")`, path)
	if WrittenBy(path, "test") {
		t.Error("a changed file would be replaced")
	}
}

func TestArraysBeyond4GiB(t *testing.T) {
	if os.Getenv("PGEM_TEST_HUGE") == "" {
		t.Skip("needs 4.3 GB of memory and of disk; set PGEM_TEST_HUGE=1")
	}
	python := testkit.Python(t, "numpy")
	const blocks, blockItems = 4097, 1 << 17
	path := written(t, func(w *Writer) {
		w.Begin("stored", Int64, blocks*blockItems)
		block := make([]byte, 8*blockItems)
		for i := range uint64(blocks) {
			binary.LittleEndian.PutUint64(block, i)
			w.Put(block)
		}
		w.Repeat("repeated", Int64, binary.LittleEndian.AppendUint64(nil, 3), blocks*blockItems)
	})
	testkit.Succeed(t, python, "-c", `
import numpy, sys
arrays = numpy.load(sys.argv[1])
assert arrays["stored"][::1 << 17].tolist() == list(range(4097))
assert arrays["repeated"].sum() == 3 * 4097 << 17`, path)
}
