package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"bfkit": main}) }

// TestScripts runs the sessions in testdata/script. They find the project's
// sample files in $TESTDATA and, if [recordings], the public ones in $RECORDINGS.
func TestScripts(t *testing.T) {
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	recordings := filepath.Join(root, "..", "shared", "recordings")
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("TESTDATA", filepath.Join(root, "testdata"))
			env.Setenv("RECORDINGS", recordings)
			env.Setenv("BFKIT_KERNEL", os.Getenv("BFKIT_KERNEL"))
			return nil
		},
		Condition: func(name string) (bool, error) {
			if name != "recordings" {
				return false, errors.New("unknown condition " + name)
			}
			_, err := os.Stat(recordings)
			return err == nil, nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": cmdExits, "near": cmdNear, "shape": cmdShape, "value": cmdValue,
			"ratio": cmdRatio, "edit": cmdEdit, "cut": cmdCut, "targets": cmdTargets,
		},
	})
}

// exits STATUS COMMAND… runs a command that must fail with that status.
func cmdExits(ts *testscript.TestScript, _ bool, args []string) {
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
}

// cut IN OUT BYTES copies the start of a file.
func cmdCut(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), []byte(ts.ReadFile(args[0]))[:int(float(ts, args[2]))], 0o666))
}

func float(ts *testscript.TestScript, text string) float64 {
	v, err := strconv.ParseFloat(text, 64)
	ts.Check(err)
	return v
}
