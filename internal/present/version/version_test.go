package version

import (
	"runtime/debug"
	"testing"
)

func TestCommit(t *testing.T) {
	const unfilled, stamped = "$Format", "0123456789abcdef0123"
	found := func(modified string) []debug.BuildSetting {
		return []debug.BuildSetting{{Key: "vcs.revision", Value: "fedcba9876543210fedc"}, {Key: "vcs.modified", Value: modified}}
	}
	for _, c := range []struct {
		stamp    string
		settings []debug.BuildSetting
		want     string
	}{
		{unfilled, nil, "(unknown commit)"},
		{unfilled, found("false"), "fedcba987654"},
		{unfilled, found("true"), "fedcba987654-dirty"},
		{stamped, found("true"), "0123456789ab"},
		{stamped + "-dirty", nil, "0123456789ab-dirty"},
	} {
		if got := commit(c.stamp, c.settings); got != c.want {
			t.Errorf("%q and %v: got %q, want %q", c.stamp, c.settings, got, c.want)
		}
	}
}
