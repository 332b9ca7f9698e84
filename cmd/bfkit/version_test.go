package main

import (
	"runtime/debug"
	"testing"
)

func TestRecordedCommit(t *testing.T) {
	const hash, unfilled = "0123456789abcdef0123456789abcdef01234567", "$Format:%H$"
	revision := debug.BuildSetting{Key: "vcs.revision", Value: hash}
	for _, c := range []struct {
		archived string
		settings []debug.BuildSetting
		want     string
	}{
		{unfilled, nil, "unknown"},
		{unfilled, []debug.BuildSetting{revision, {Key: "vcs.modified", Value: "false"}}, "0123456789ab"},
		{unfilled, []debug.BuildSetting{revision, {Key: "vcs.modified", Value: "true"}}, "0123456789ab-dirty"},
		// An archive unpacked inside another repository keeps its own commit.
		{"fedcba9876543210", []debug.BuildSetting{revision}, "fedcba987654"},
	} {
		if got := recordedCommit(c.archived, c.settings); got != c.want {
			t.Errorf("recordedCommit(%q, %v) = %q, want %q", c.archived, c.settings, got, c.want)
		}
	}
}
