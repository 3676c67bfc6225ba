package mem

import (
	"bytes"
	"os"
	"syscall"
	"testing"
)

func TestDropPagesSparesPartPages(t *testing.T) {
	page := os.Getpagesize()
	b, err := syscall.Mmap(-1, 0, 4*page, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = syscall.Munmap(b) }()
	for _, each := range []struct{ from, to, firstDropped, dropped int }{
		{0, 0, 0, 0}, {1, 2, 0, 0}, {1, 2*page - 1, 0, 0}, {page, 2 * page, 1, 1}, {1, 4*page - 1, 1, 2},
	} {
		want := bytes.Repeat([]byte{1}, len(b))
		copy(b, want)
		clear(want[each.firstDropped*page:][:each.dropped*page])
		if DropPages(b[each.from:each.to]); !bytes.Equal(b, want) {
			t.Errorf("%+v: %d bytes were dropped", each, bytes.Count(b, []byte{0}))
		}
	}
}
