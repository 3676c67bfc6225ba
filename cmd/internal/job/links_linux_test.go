package job

import (
	"errors"
	"net"
	"os"
	"testing"
	"time"
)

// The tests of cmd/pgem cut links between hosts. Their messages are too short to fill a connection.
func TestPeerThatIsNotReadingStillAnswers(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	sender, err := net.Dial("tcp", listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = sender.Close() }()
	// By the end, TCP has probed the full connection more than leastUnanswered times.
	for block, full := make([]byte, 1<<20), 0; full < 40; {
		_ = sender.SetWriteDeadline(time.Now().Add(100 * time.Millisecond))
		if _, err := sender.Write(block); errors.Is(err, os.ErrDeadlineExceeded) {
			full++
		} else if err != nil {
			t.Fatal(err)
		}
		found := connections()
		if len(found) == 0 {
			t.Fatal("found no connection")
		}
		for socket := range found {
			if silence := unanswered(socket, time.Second); silence > 0 {
				t.Fatalf("the peer counts as silent for %v", silence)
			}
		}
	}
}
