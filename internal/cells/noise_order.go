package cells

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"bfkit/internal/options"
	"bfkit/internal/sys/fault"
)

// noiseOrder returns the place of each sensor of the input among those of the noise s. A
// scatter was read before the input's --channels was known, and so must follow it now.
func (s *Source) noiseOrder(in options.Input) ([]int, error) {
	noise := s.Options.Layout
	has, wants := channels(noise.Capture, noise.Sensors), channels(in.Capture, in.Sensors)
	if s.stored != nil && (noise.Capture.QFirst != in.Capture.QFirst || noise.Capture.RemoveMean != in.Capture.RemoveMean || !slices.Equal(noise.Capture.Columns, in.Capture.Columns)) {
		in.Warn("other-noise", "%s was made with other --columns, --q-first or --remove-mean; --noise-from reads a recording as it does the capture", s.Name)
	}
	if a, b := noise.Capture.Carrier, in.Capture.Carrier; a != 0 && b != 0 && differ(a, b) {
		in.Warn("noise-carrier", "%s was recorded at a carrier frequency of %.10g Hz, not %.10g Hz", s.Name, a, b)
	}
	switch alike := storedSensors(noise.Capture, noise.Sensors) == storedSensors(in.Capture, in.Sensors); {
	case noise.Sensors < in.Sensors && in.Capture.Picked == nil, !alike && noise.Sensors != in.Sensors:
		return nil, options.Mismatch(s.Name, noise.Sensors, in.Name, in.Sensors)
	case !alike:
		has = wants // it is of the picked sensors already
	}
	order := make([]int, len(wants))
	for i, channel := range wants {
		if i < len(has) && has[i] == channel { // a channel may be picked twice
			order[i] = i
		} else if order[i] = slices.Index(has, channel); order[i] < 0 {
			return nil, fault.WithHint(fmt.Errorf("%s lacks channel %d of %s", s.Name, channel, in.Name), "make it with the same --channels, or with none")
		}
	}
	return order, nil
}

// reordered returns the scatter of some of z's sensors.
func reordered(z *mat.CDense, order []int) *mat.CDense {
	picked := mat.NewCDense(len(order), len(order), nil)
	for k, i := range order {
		for l, j := range order {
			picked.Set(k, l, z.At(i, j))
		}
	}
	return picked
}
