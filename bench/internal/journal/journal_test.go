//go:build linux || darwin

package journal

import (
	"strings"
	"testing"
)

type attempt struct{ Done bool }

func (a attempt) Finished() bool { return a.Done }

func TestAFolderServesOneStudy(t *testing.T) {
	folder := t.TempDir()
	refused := func(study Study, want string) {
		t.Helper()
		if _, err := Open[attempt](folder, study); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	add := func(study Study, name string, a attempt, earlier int) {
		t.Helper()
		j, err := Open[attempt](folder, study)
		if err != nil {
			t.Fatal(err)
		}
		defer j.Close()
		if len(j.Runs) != earlier {
			t.Errorf("before %s the journal holds %v", name, j.Runs)
		}
		if err := j.Record(name, a); err != nil {
			t.Fatal(err)
		}
		refused(study, "another study is running")
	}
	add(Study{"graph": "mistyped"}, "failure", attempt{false}, 0)
	add(Study{"graph": "a"}, "first", attempt{true}, 0)
	refused(Study{"graph": "b"}, `graph: was "a", is "b"`)
	add(Study{"graph": "a"}, "second", attempt{true}, 1)
}
