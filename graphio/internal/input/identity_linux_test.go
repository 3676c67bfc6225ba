package input

import (
	"syscall"
	"testing"
)

// The hosts of a test share one kernel, so these are cases that they cannot show.
func TestIdentityAcrossHosts(t *testing.T) {
	first := syscall.Stat_t{Dev: 40, Ino: 12, Size: 1000, Mtim: syscall.Timespec{Sec: 5}, Ctim: syscall.Timespec{Sec: 7}}
	for name, tc := range map[string]struct {
		local  bool
		change func(*syscall.Stat_t)
		same   bool
	}{
		"a shared file under another device number": {false, func(s *syscall.Stat_t) { s.Dev++ }, true},
		"a copy on another shared file system":      {false, func(s *syscall.Stat_t) { s.Ctim.Nsec++ }, false},
		"a shared file that was replaced":           {false, func(s *syscall.Stat_t) { s.Ino++ }, false},
		"local copies alike in every number":        {true, func(*syscall.Stat_t) {}, false},
	} {
		second := first
		tc.change(&second)
		if same := identityOn("a", tc.local, &first) == identityOn("b", tc.local, &second); same != tc.same {
			t.Errorf("%s: taken for one file: %v", name, same)
		}
	}
}

func TestListHosts(t *testing.T) {
	byRank := [][]byte{nil, []byte("b"), []byte("a"), []byte("b"), []byte("c"), []byte("e"), []byte("d"), []byte("f")}
	if few, many := listHosts(byRank[:4]), listHosts(byRank); few != "a, b" || many != "a, b, c, d and 2 more" {
		t.Errorf("got %q and %q", few, many)
	}
}
