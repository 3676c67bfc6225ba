package progress

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// screen returns what a terminal would show after the given output.
func screen(output string) string {
	var lines []string
	for line := range strings.SplitSeq(output, "\n") {
		shown := ""
		for pass := range strings.SplitSeq(line, "\r") {
			shown = pass + shown[min(len(pass), len(shown)):]
		}
		lines = append(lines, strings.TrimRight(shown, " "))
	}
	return strings.Join(lines, "\n")
}

func TestWhatStaysOnTheScreen(t *testing.T) {
	for style, want := range map[Style]string{
		Hidden:  `^careful\nfailed\n$`,
		Spinner: `^careful\nfailed\n$`,
		Lines:   `^\[ *[0-9.]+s\] a long first phase\ncareful\n\[ *[0-9.]+s\] second\nfailed\n$`,
	} {
		var out strings.Builder
		display := New(&out, style)
		display.Begin("a long first phase")
		display.Say("careful")
		display.Begin("second")
		display.Stop()
		display.Begin("too late")
		display.animate()
		display.Say("failed")
		if !regexp.MustCompile(want).MatchString(screen(out.String())) {
			t.Errorf("style %d wrote %q", style, out.String())
		}
	}
}

func TestSpinnerTurnsBesideTheCurrentPhase(t *testing.T) {
	var out strings.Builder
	display := New(&out, Spinner)
	defer display.Stop()
	display.Begin("a long first phase")
	display.Begin("second")
	frames := map[string]bool{}
	for range 8 {
		display.animate()
		display.mu.Lock()
		shown := screen(out.String())
		display.mu.Unlock()
		if !regexp.MustCompile(`^\S second +\[\d+s\]$`).MatchString(shown) {
			t.Fatalf("the screen shows %q", shown)
		}
		frames[shown[:1]] = true
	}
	if len(frames) < 2 {
		t.Errorf("the spinner stands still at %v", frames)
	}
}

func TestAFileGetsLines(t *testing.T) {
	file, err := os.Create(t.TempDir() + "/log")
	if err != nil {
		t.Fatal(err)
	}
	if StyleFor(file) != Lines {
		t.Error("a log would get a spinner")
	}
	if err := file.Close(); err != nil {
		t.Fatal(err)
	}
}
