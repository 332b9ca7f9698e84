package capture

import (
	"fmt"
	"slices"

	"bfkit/internal/sys/fault"
	"bfkit/io/input"
	"bfkit/io/internal/sample"
	"bfkit/io/mat"
)

func openMAT(in *input.File, o Options) (*array, error) {
	file, err := in.Section()
	if err != nil {
		return nil, err
	}
	variables, err := mat.List(file)
	if err != nil {
		return nil, fault.WithHint(err, "copy it again, or save the samples by themselves: save('capture.mat', 'x', '-v7')")
	}
	return openVariable(matCandidates(variables), o.Var)
}

func matCandidates(variables []mat.Variable) []candidate {
	all := make([]candidate, len(variables))
	for i, v := range variables {
		c := candidate{name: v.Name, what: v.Class, shape: v.Shape, numeric: v.Numeric()}
		switch {
		case v.Complex:
			c.what = "complex " + v.Class
		case v.Class == "struct" || v.Class == "cell":
			c.what, c.inside = c.what+" array", func() ([]candidate, error) {
				inside, err := v.Elements()
				return matCandidates(inside), fault.WithHint(err, "save the samples by themselves: save('capture.mat', 'x')")
			}
		}
		if v.Numeric() {
			c.open = func() (*array, error) { return matArray(&v, c.what) }
		}
		all[i] = c
	}
	return all
}

func matArray(v *mat.Variable, typeName string) (*array, error) {
	a := &array{
		format: formatMAT, typeName: typeName, shape: v.Shape, fortran: true, complex: v.Complex, counts: integerClasses[v.Class],
		single: slices.Contains([]string{"single", "int8", "uint8", "int16", "uint16"}, v.Class),
	}
	a.unpack = func(*view) ([]plane, error) { return matPlanes(a, v) }
	return a, checkLength(v.Shape)
}

// checkLength keeps offsets from overflowing before the values are counted.
func checkLength(shape []int) error {
	length := 1.0
	for _, size := range shape {
		length *= float64(size)
	}
	if length > 1<<56 {
		return fmt.Errorf("the shape %v claims more values than any file holds", shape)
	}
	return nil
}

func matPlanes(a *array, v *mat.Variable) ([]plane, error) {
	values, err := v.Open()
	if err != nil {
		return nil, damaged(err)
	}
	a.closers = append(a.closers, values)
	var planes []plane
	for _, part := range values.Parts {
		t, err := sample.ParseNumPy(part.Descr)
		if err != nil {
			return nil, err
		}
		planes = append(planes, packedPlane(sectionPayload(part.Data), t))
	}
	return planes, nil
}
