// Package version says what a binary was built from.
package version

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"

	"pgem/comm"
)

// stamp is the commit where Go cannot find it. git archive fills it in, as .gitattributes
// asks, and mpirun.sh has the linker set it.
var stamp = "$Format:%H$"

const commitDigits = 12

// String names the commit, the compiler and the MPI library, on one line.
func String() string {
	var settings []debug.BuildSetting
	if build, ok := debug.ReadBuildInfo(); ok {
		settings = build.Settings
	}
	return fmt.Sprintf("pgem %s, %s, %s", commit(stamp, settings), runtime.Version(), cmp.Or(comm.Library(), "no MPI"))
}

// commit prefers the stamp, since an archive may be unpacked inside some other repository.
func commit(stamp string, settings []debug.BuildSetting) string {
	hash, modified := strings.CutSuffix(stamp, "-dirty")
	if strings.HasPrefix(stamp, "$") {
		hash = ""
		for _, setting := range settings {
			switch setting.Key {
			case "vcs.revision":
				hash = setting.Value
			case "vcs.modified":
				modified = setting.Value == "true"
			}
		}
	}
	if hash == "" {
		return "(unknown commit)"
	}
	if hash = hash[:min(len(hash), commitDigits)]; modified {
		return hash + "-dirty"
	}
	return hash
}
