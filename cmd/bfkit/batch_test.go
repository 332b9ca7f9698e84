package main

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestBatch runs the sessions in testdata/batch, each in a copy of examples/batch.
func TestBatch(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the batch needs the GNU tools")
	}
	needProgram(t, "make")
	needProgram(t, "bash")
	testscript.Run(t, testscript.Params{
		Dir: "testdata/batch",
		Setup: func(env *testscript.Env) error {
			for _, name := range []string{"Makefile", "batch.sh", "slurm.sh"} {
				content, err := os.ReadFile(filepath.Join("../../examples/batch", name))
				if err != nil {
					return err
				}
				if err := os.WriteFile(filepath.Join(env.WorkDir, name), content, 0o666); err != nil {
					return err
				}
			}
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"capture": cmdCapture, "ran": cmdRan},
	})
}

// capture NAME [FLAG…] simulates a small capture in the folder captures. \n in NAME is a newline.
func cmdCapture(ts *testscript.TestScript, _ bool, args []string) {
	path := ts.MkAbs(filepath.Join("captures", strings.ReplaceAll(args[0], `\n`, "\n")))
	ts.Check(os.MkdirAll(filepath.Dir(path), 0o777))
	ts.Check(ts.Exec("bfkit", slices.Concat([]string{"simulate", "--sensors", "4", "--snapshots", "64", "--interferers", "40", "-o", path}, args[1:])...))
}

// ran [STAGE…] checks that the last make ran just these stages, in this order.
func cmdRan(ts *testscript.TestScript, _ bool, want []string) {
	var got []string
	for line := range strings.Lines(ts.ReadFile("stdout")) {
		if stage, _, found := strings.Cut(line, " captures/"); found {
			got = append(got, strings.TrimSpace(stage))
		}
	}
	if !slices.Equal(got, want) {
		ts.Fatalf("ran %v, want %v", got, want)
	}
}
