package main

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"math/cmplx"
	"os"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"
	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"bfkit/internal/linalg"
	"bfkit/io/npy"
)

// load reads FILE.npy, or FILE.npz:MEMBER.
func load(ts *testscript.TestScript, name string) ([]int, []complex128) {
	path, member, inArchive := strings.Cut(name, ".npz:")
	var (
		header  npy.Header
		payload io.Reader
		err     error
	)
	if inArchive {
		archive := strings.NewReader(ts.ReadFile(path + ".npz"))
		members, failure := npy.Members(archive, archive.Size())
		ts.Check(failure)
		at := slices.IndexFunc(members, func(m npy.Member) bool { return m.Name == member })
		if at < 0 {
			ts.Fatalf("there is no %s", name)
		}
		header, payload, err = members[at].Open()
	} else {
		payload = strings.NewReader(ts.ReadFile(path))
		header, err = npy.ReadHeader(payload)
	}
	ts.Check(err)
	values, err := npy.ReadValues(payload, header)
	ts.Check(err)
	return header.Shape, values
}

// near A B TOL compares two arrays, relative to the largest value of B.
func cmdNear(ts *testscript.TestScript, negated bool, args []string) {
	_, got := load(ts, args[0])
	_, want := load(ts, args[1])
	if len(got) != len(want) {
		ts.Fatalf("got %d values, want %d", len(got), len(want))
	}
	gap := cmplxs.Distance(got, want, math.Inf(1)) / cmplxs.Norm(want, math.Inf(1))
	if cmplxs.HasNaN(got) || (gap <= float(ts, args[2])) == negated {
		ts.Fatalf("the arrays differ by %g", gap)
	}
}

// shape A SHAPE checks the shape of an array, and that it is finite.
func cmdShape(ts *testscript.TestScript, _ bool, args []string) {
	shape, values := load(ts, args[0])
	if got := npy.FormatShape(shape); got != args[1] {
		ts.Fatalf("got the shape %s", got)
	}
	if cmplxs.HasNaN(values) || slices.ContainsFunc(values, cmplx.IsInf) {
		ts.Fatalf("the array is not finite")
	}
}

// value A INDEX WANT TOL checks one element, counted in C order.
func cmdValue(ts *testscript.TestScript, _ bool, args []string) {
	_, values := load(ts, args[0])
	if got := values[int(float(ts, args[1]))]; !(cmplx.Abs(got-complex(float(ts, args[2]), 0)) <= float(ts, args[3])) {
		ts.Fatalf("got %g", got)
	}
}

// ratio A B LOW HIGH checks the power of A over that of B, in dB.
func cmdRatio(ts *testscript.TestScript, _ bool, args []string) {
	_, a := load(ts, args[0])
	_, b := load(ts, args[1])
	if got := 20 * math.Log10(cmplxs.Norm(a, 2)/cmplxs.Norm(b, 2)); !(float(ts, args[2]) <= got && got <= float(ts, args[3])) {
		ts.Fatalf("got %.2f dB", got)
	}
}

// edit IN OUT OPERATION… writes a changed copy of a matrix as npy.
func cmdEdit(ts *testscript.TestScript, _ bool, args []string) {
	shape, values := load(ts, args[0])
	if len(shape) == 1 {
		shape = []int{1, shape[0]}
	}
	x, single := mat.NewCDense(shape[0], shape[1], values), false
	index := func(i int) int { return int(float(ts, args[3+i])) }
	switch args[2] {
	case "set": // ROW COLUMN VALUE
		x.Set(index(0), index(1), complex(float(ts, args[5]), 0))
	case "zero-rows": // FROM TO
		clear(values[index(0)*shape[1] : index(1)*shape[1]])
	case "zero-column", "copy-column": // COLUMN, which becomes zero or a copy of column 0
		for row := range shape[0] {
			if x.Set(row, index(0), 0); args[2] == "copy-column" {
				x.Set(row, index(0), x.At(row, 0))
			}
		}
	case "scale-single": // FACTOR
		cmplxs.ScaleReal(float(ts, args[3]), values)
		single = true
	case "scale-column": // COLUMN FACTOR
		for row := range shape[0] {
			x.Set(row, index(0), x.At(row, index(0))*complex(float(ts, args[4]), 0))
		}
	case "add": // CONSTANT
		cmplxs.AddConst(complex(float(ts, args[3]), 0), values)
	case "clip": // LIMIT
		limit := float(ts, args[3])
		for i, v := range values {
			values[i] = complex(max(-limit, min(real(v), limit)), max(-limit, min(imag(v), limit)))
		}
	case "conjugate":
		x.Conj(x)
	case "transpose":
		turned := mat.NewCDense(shape[1], shape[0], nil)
		turned.Copy(x.T())
		x = turned
	case "covariance":
		x = linalg.Gram(x, slices.Repeat([]float64{1 / float64(shape[0])}, shape[0]))
	default:
		ts.Fatalf("unknown operation %s", args[2])
	}
	raw := x.RawCMatrix()
	header := npy.Header{Descr: "<c16", Shape: []int{raw.Rows, raw.Cols}}
	var payload bytes.Buffer
	for _, v := range raw.Data {
		if single {
			header.Descr = "<c8"
			ts.Check(binary.Write(&payload, binary.LittleEndian, complex64(v)))
		} else {
			ts.Check(binary.Write(&payload, binary.LittleEndian, v))
		}
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), append(header.Bytes(), payload.Bytes()...), 0o666))
}
