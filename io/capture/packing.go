package capture

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"bfkit/internal/sys/fault"
	"bfkit/io/hdf5"
	"bfkit/io/internal/sample"
)

// adoptPacking follows the CF conventions: a stored value stands for
// value·scale_factor + add_offset, unless it is one that marks missing data.
func (a *array) adoptPacking(all []hdf5.Attribute) error {
	p := packing{scale: 1}
	for name, field := range map[string]*float64{"scale_factor": &p.scale, "add_offset": &p.offset} {
		switch at := attribute(all, name); {
		case at.Name == "":
		case len(at.Numbers) != 1:
			return fault.WithHint(fmt.Errorf("%s: the attribute %s is not one number", a.source, name), "apply it yourself, and save the samples as npy")
		default:
			*field = at.Numbers[0]
		}
	}
	p.missing = slices.Concat(attribute(all, "_FillValue").Numbers, attribute(all, "missing_value").Numbers)
	p.missing = slices.DeleteFunc(p.missing[:min(len(p.missing), 16)], math.IsNaN)
	if strings.EqualFold(attribute(all, "_Unsigned").Text, "true") && a.planes[0].typ.Kind == sample.Int {
		for i := range a.planes {
			a.planes[i].typ.Kind = sample.Uint
		}
		for i, v := range p.missing {
			if v < 0 {
				p.missing[i] += math.Ldexp(1, 8*a.planes[0].typ.Size)
			}
		}
		a.remarks += ", unsigned"
	}
	if p.scale != 1 || p.offset != 0 {
		a.single = false
		a.remarks += fmt.Sprintf(", times %g plus %g", p.scale, p.offset)
	} else if len(p.missing) == 0 {
		return nil
	}
	a.packing = &p
	return nil
}

// packing maps stored numbers to the values that they stand for.
type packing struct {
	scale, offset float64
	missing       []float64
}

// unpackValues applies p to every step-th number.
func unpackValues[F sample.Real](p *packing, numbers []F, step int) {
	for i := 0; i < len(numbers); i += step {
		v := numbers[i]
		numbers[i] = F(float64(v)*p.scale + p.offset)
		for _, mark := range p.missing {
			if v == F(mark) {
				numbers[i] = F(math.NaN())
			}
		}
	}
}
