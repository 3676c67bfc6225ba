package launch

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestAStoppedJobLeavesNoProcess(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	stopped := make(chan error)
	go func() {
		// The grandchild ignores the request to stop, and holds the pipe open while it lives.
		_, err := Job{Line: []string{"sh", "-c", `(trap '' TERM; exec sleep 90 >"$0") >/dev/null 2>&1 & wait`, pipe}}.Run(ctx)
		stopped <- err
	}()
	held, err := os.Open(pipe)
	cancel()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = held.Close() }()
	if err := <-stopped; !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if err := held.SetReadDeadline(time.Now().Add(time.Minute)); err != nil {
		t.Fatal(err)
	}
	if _, err := io.ReadAll(held); err != nil {
		t.Errorf("the grandchild lives: %v", err)
	}
}

func TestAnErrorStartsWithItsReason(t *testing.T) {
	_, err := Job{Line: []string{"sh", "-c", `printf -- '-----\nabort was called\npgem: no memory\n' >&2; exit 3`}}.Run(t.Context())
	if err == nil || !strings.HasPrefix(err.Error(), "pgem: no memory (sh: exit status 3)\n") {
		t.Errorf("got %v", err)
	}
}
