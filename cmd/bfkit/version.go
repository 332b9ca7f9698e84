package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"

	"bfkit/internal/linalg"
)

const release = "0.1.0"

// commit is set by the Makefile, through the linker.
var commit string

// archivedCommit is filled in by git archive, as .gitattributes asks.
const archivedCommit = "$Format:%H$"

// commitDigits is how much of a commit's hash is shown.
const commitDigits = 12

// version describes this build, and the kernel that it chose for this processor.
func version() string {
	var settings []debug.BuildSetting
	if info, ok := debug.ReadBuildInfo(); ok {
		settings = info.Settings
	}
	return fmt.Sprintf("bfkit %s (commit %s, %s/%s, kernel %s)",
		release, cmp.Or(commit, recordedCommit(archivedCommit, settings)), runtime.GOOS, runtime.GOARCH, linalg.Kernel())
}

// recordedCommit returns the commit of a build that Make did not stamp: the one
// that git archive wrote into the source, or else the one that Go noted.
func recordedCommit(archived string, settings []debug.BuildSetting) string {
	if !strings.HasPrefix(archived, "$") {
		return fmt.Sprintf("%.*s", commitDigits, archived)
	}
	hash, mark := "unknown", ""
	for _, s := range settings {
		switch {
		case s.Key == "vcs.revision":
			hash = s.Value
		case s.Key == "vcs.modified" && s.Value == "true":
			mark = "-dirty"
		}
	}
	return fmt.Sprintf("%.*s%s", commitDigits, hash, mark)
}
