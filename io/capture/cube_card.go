package capture

import (
	"cmp"
	"errors"
	"slices"

	"bfkit/internal/sys/fault"
)

// lanes is the number of receivers that a card of four lanes stores, in use or not.
const lanes = 4

// cardLayout returns the layout and the type of a DCA1000 card's file (SWRA581).
//
// With two lanes, as from an xWR16xx, xWR18xx or xWR68xx, a chirp holds one
// receiver after another, each as I I Q Q. With four, as from an xWR12xx or
// xWR14xx, it holds one sample after another, each as the I of four lanes and
// then their Q.
func cardLayout(l CubeLayout, dtype string) (CubeLayout, string, error) {
	if l.Shape != nil {
		return l, "", fault.WithHint(fault.Usagef("--shape needs --axes"), "--radar gives both for a capture card's file; for any other, name the axes")
	}
	p := l.Profile
	l.Axes, l.Shape = []string{"frame", "pulse", "tx", "rx", "sample"}, []int{-1, p.Loops, len(p.Transmitters), len(p.Receivers), p.Samples}
	if l.IQ == "planar" {
		l.Axes[3], l.Axes[4], l.Shape[3], l.Shape[4] = "sample", "rx", p.Samples, lanes
	}
	if p.Real {
		l.IQ = ""
		return l, cmp.Or(dtype, "ri16_le"), nil
	}
	l.IQ = cmp.Or(l.IQ, "iiqq")
	return l, cmp.Or(dtype, "ci16_le"), nil
}

// restoreSigns reads numbers of so many bits, which the card pads with zeros, as two's complement.
func restoreSigns(numbers []float64, bits int) {
	whole := float64(int(1) << bits)
	for i, v := range numbers {
		if v >= whole/2 {
			numbers[i] = v - whole
		}
	}
}

// checkIdle returns an error if a lane that has no receiver holds samples.
func (o *cubeOrder) checkIdle(parts []float64) error {
	for _, lane := range o.idle {
		if slices.ContainsFunc(o.samples, func(at int) bool { return parts[lane+at] != 0 }) {
			return fault.WithHint(errors.New("holds samples in a lane past those of the profile's receivers"),
				"check --iq; if other lanes were enabled, enable all four receivers in channelCfg and pick with --channels")
		}
	}
	return nil
}
