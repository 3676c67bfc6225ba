package output

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"pgem/comm"
)

func isOld(path string) bool { return filepath.Base(path) == "old" }

func oldFolder(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "out")
	must(t, errors.Join(os.Mkdir(path, 0o750), os.WriteFile(filepath.Join(path, "old"), nil, 0o600)))
	return path
}

// writeFolder has each of two ranks write a file. during then runs on rank 1.
func writeFolder(path string, during func(*Folder)) error {
	return comm.Run(2, func(c comm.Comm) error {
		f, err := CreateFolder(c, path, isOld)
		if err != nil {
			return err
		}
		defer f.Discard()
		file := f.Create(fmt.Sprint(c.Rank()))
		_, err = file.WriteString(wholeOutput)
		f.Fail(err)
		if f.Close(file); f.Err() == nil && c.Rank() == 1 {
			during(f)
		}
		return f.Publish()
	})
}

// wantTree checks all that is in and beside a folder.
func wantTree(t *testing.T, path string, want ...string) {
	t.Helper()
	var got []string
	must(t, fs.WalkDir(os.DirFS(filepath.Dir(path)), ".", func(name string, _ fs.DirEntry, err error) error {
		got = append(got, name)
		return err
	}))
	if !slices.Equal(got[1:], want) {
		t.Errorf("found %q, want %q", got[1:], want)
	}
}

func TestFolderTakesItsNameOnlyWhenWhole(t *testing.T) {
	path, link := oldFolder(t), filepath.Join(t.TempDir(), "link")
	must(t, errors.Join(os.Symlink(path+"/", link), CheckFolder(link, isOld)))
	wantTree(t, path, "out", "out/old")
	must(t, writeFolder(link+"/", func(*Folder) {
		if files, _ := os.ReadDir(path); len(files) != 1 {
			t.Errorf("before the end, the folder holds %v", files)
		}
	}))
	wantTree(t, path, "out", "out/0", "out/1")
	if info, _ := os.Stat(link); info.Mode().Perm() != 0o750 {
		t.Errorf("the mode became %v", info.Mode())
	}
}

func TestFailedFolderLeavesTheOldOne(t *testing.T) {
	path := oldFolder(t)
	wantFailure := func(err error, cause string) {
		t.Helper()
		if wantTree(t, path, "out", "out/old"); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
	wantFailure(writeFolder(path, func(*Folder) { DiscardUnfinished() }), "interrupted")
	wantFailure(writeFolder(path, func(*Folder) { panic("planted fault") }), "planted fault")
	wantFailure(writeFolder(path, func(f *Folder) { remove(f.temporary) }), "no such file") // as a signal to another process does

	var limit syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: rows, Max: limit.Max}))
	err := writeFolder(path, func(*Folder) {})
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))
	wantFailure(err, "too large")
}

func TestFileThatComesMeanwhileIsKept(t *testing.T) {
	path := oldFolder(t)
	err := writeFolder(path, func(f *Folder) { f.Fail(os.WriteFile(filepath.Join(path, "mine"), nil, 0o600)) })
	if wantTree(t, path, "out", "out/mine", "out/old"); err == nil || !strings.Contains(err.Error(), "it holds mine") {
		t.Errorf("got %v", err)
	}
}
