package job

import (
	"io"
	"os"
	"slices"

	"pgem/internal/base/launcher"
)

// isStream reports whether a path stands for the standard stream, as - and /dev/stdin do.
func isStream(path string, stream *os.File) bool {
	named, err := os.Stat(path)
	actual, _ := stream.Stat()
	return path == StandardStream || err == nil && os.SameFile(named, actual)
}

// isRelayed reports whether a launcher may be at the other end of a stream.
func isRelayed(stream *os.File) bool {
	info, err := stream.Stat()
	return err == nil && !info.Mode().IsRegular()
}

// drainStdin reads the copy of standard input that srun sends to every task. Only rank 0 needs
// it, but srun stalls on a task that does not read.
func drainStdin(inputs []string, launch launcher.Launch) {
	isStdin := func(input string) bool { return isStream(input, os.Stdin) }
	if launch.Kind == launcher.Srun && launch.Rank > 0 && isRelayed(os.Stdin) && slices.ContainsFunc(inputs, isStdin) {
		go func() { _, _ = io.Copy(io.Discard, os.Stdin) }()
	}
}

// warnOfRelay warns of an output whose failure only the launcher would notice.
func (s *session) warnOfRelay(output string) {
	if launcher.Detect().Kind != launcher.None && isStream(output, os.Stdout) && isRelayed(os.Stdout) {
		s.tell("warning", []string{"the launcher writes standard output, and on a full disk may lose it with status 0; give a file, as with -o FILE"})
	}
}
