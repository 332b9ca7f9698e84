package main

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"bfkit/io/npy"
)

// TestEveryFlagActsOrSaysNot gives each flag of each command in each of that command's
// situations. The result must change, or bfkit must refuse, or name the flag on standard
// error. The flags come from the commands' own tables, so a new one needs an example.
func TestEveryFlagActsOrSaysNot(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	t.Chdir(t.TempDir())
	makeInputs(t)
	acted, tried := map[string]bool{}, map[string]bool{}
	for _, s := range situations() {
		c := s.command(t)
		tried[c.name] = true
		for _, g := range c.listed() {
			for _, o := range g.options {
				if s.groups != nil && !slices.Contains(s.groups, g.title) || changesNoResult[o.name] != "" {
					continue
				}
				e, found := examples[c.name+" "+o.name]
				if !found {
					e, found = examples[o.name]
				}
				if !found {
					t.Fatalf("--%s of %s has no example: add a value that changes the result to `examples`, in effect_cases_test.go", o.name, c.name)
				}
				acted[o.name] = s.try(t, o.name, e) || acted[o.name]
			}
		}
	}
	for name, did := range acted {
		if !did && !examples[name].refused {
			t.Errorf("--%s changed no result: mend its entry in `examples`, or add a situation in which it acts, in effect_cases_test.go", name)
		}
	}
	for _, c := range commands() {
		if !tried[c.name] && c.name != "completion" && c.name != "manual" {
			t.Errorf("the flags of %s are not tried: add a line that runs it to `situations`, in effect_cases_test.go", c.name)
		}
	}
}

// situation is some commands with ; between them. The flag goes in place of *, and the
// capture in place of IN. The result is the file called out.*, or else standard output.
type situation struct {
	line, input string
	groups      []string // the titles of the groups of flags to try; nil is all
}

// example is a way to give a flag.
type example struct {
	value   string
	with    string // other flags that it needs. It is tried without them too
	input   string // a capture that it needs, if it depends on the data
	refused bool   // its only effect is to stop the command
}

// step returns the words of the command that gets the flag.
func (s situation) step() []string {
	steps := strings.Split(s.line, ";")
	return strings.Fields(steps[slices.IndexFunc(steps, func(step string) bool { return strings.Contains(step, "*") })])
}

func (s situation) command(t *testing.T) *subcommand {
	all := commands()
	at := slices.IndexFunc(all, func(c *subcommand) bool { return c.name == s.step()[0] })
	if at < 0 {
		t.Fatalf("%s: there is no such command", s.line)
	}
	return all[at]
}

// try reports whether the flag changed the result.
func (s situation) try(t *testing.T, name string, e example) (acted bool) {
	if e.input != "" {
		if s.input != narrowband {
			return false
		}
		s.input = e.input
	}
	if strings.Contains(s.line+" "+s.input+" ", strings.TrimSpace("--"+name+" "+e.value)+" ") {
		return false // it is given already
	}
	for _, with := range slices.Compact([]string{"", e.with}) {
		without, given := s.run(t, with), s.run(t, fmt.Sprintf("%s --%s %s", with, name, e.value))
		switch {
		case without.err != nil && with == "" && e.input == "":
			t.Fatalf("%s: %v", without.line, without.err)
		case given.err != nil && strings.Contains(given.err.Error(), "internal error"):
			t.Errorf("%s: %v", given.line, given.err)
		case given.err != nil:
		case without.err != nil || !given.same(without):
			if acted = true; strings.Contains(given.told, "--"+name+" has no effect") && without.err == nil {
				t.Errorf("%s\n\tsays that --%s has no effect, but the result changed", given.line, name)
			}
		case !strings.Contains(given.told, "--"+name) && !e.refused && !mayNotShow(s, name):
			t.Errorf("%s\n\t--%s changed nothing, and bfkit did not say so: refuse it, or warn as internal/options/idle.go does", given.line, name)
		}
	}
	return acted
}

// outcome is what came of running a situation.
type outcome struct {
	line, told string
	err        error
	numbers    [][]complex128 // of an npz file, whose meta records even flags that do nothing
	bytes      []byte         // of any other
}

func (o outcome) same(other outcome) bool {
	return bytes.Equal(o.bytes, other.bytes) && slices.EqualFunc(o.numbers, other.numbers, func(a, b []complex128) bool {
		return len(a) == len(b) && !(cmplxs.Distance(a, b, math.Inf(1)) > 1e-11*cmplxs.Norm(a, math.Inf(1)))
	})
}

var outcomes = map[string]outcome{}

func (s situation) run(t *testing.T, flags string) outcome {
	line := strings.Join(strings.Fields(strings.NewReplacer("*", flags, "IN", s.input).Replace(s.line)), " ")
	o, done := outcomes[line]
	if done {
		return o
	}
	o.line = line
	o.bytes, o.told, o.err = runSteps(t, line)
	written, _ := filepath.Glob("out.*")
	for _, name := range written {
		content, err := os.ReadFile(name)
		if err != nil || os.Remove(name) != nil {
			t.Fatal(name, err)
		}
		if o.bytes = content; strings.HasSuffix(name, ".npz") {
			o.bytes, o.numbers = nil, members(t, content)
		}
	}
	outcomes[line] = o
	return o
}

// runSteps runs commands in this process, and returns what they printed.
func runSteps(t *testing.T, line string) (stdout []byte, stderr string, err error) {
	var files [2]*os.File
	for i, stream := range []**os.File{&os.Stdout, &os.Stderr} {
		if files[i], err = os.Create(fmt.Sprint("stream", i)); err != nil {
			t.Fatal(err)
		}
		defer files[i].Close()
		defer func(was *os.File) { *stream = was }(*stream)
		*stream = files[i]
	}
	for step := range strings.SplitSeq(line, ";") {
		if err = run(strings.Fields(step)); err != nil {
			break
		}
	}
	stdout, _ = os.ReadFile(files[0].Name())
	told, _ := os.ReadFile(files[1].Name())
	return stdout, string(told), err
}

// members returns the numeric arrays of an npz file.
func members(t *testing.T, content []byte) (all [][]complex128) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		t.Fatal(err)
	}
	for _, member := range archive.File {
		if member.Name == "meta.npy" {
			continue
		}
		var payload io.Reader
		var header npy.Header
		var values []complex128
		if payload, err = member.Open(); err == nil {
			header, err = npy.ReadHeader(payload)
		}
		if err == nil {
			values, err = npy.ReadValues(payload, header)
		}
		if err != nil {
			t.Fatal(member.Name, err)
		}
		all = append(all, values)
	}
	return all
}
