package report_test

import (
	"fmt"
	"log"
	"os"

	"bfkit/report"
)

func Example() {
	a := []complex128{1, 1, 1, 1}
	gain := func(h ...complex128) string { return fmt.Sprintf("%.1f", report.WhiteNoiseGain(h, a)) }
	r := report.Report{
		Title:      "Two tapers",
		Conclusion: []string{"The uniform taper is the quieter."},
		Sections: []report.Section{{
			Title: "White-noise gain",
			Table: [][]string{{"taper", "gain"}, {"uniform", gain(1, 1, 1, 1)}, {"triangular", gain(1, 2, 2, 1)}},
		}},
	}
	if err := r.WriteText(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Two tapers
	//
	// The uniform taper is the quieter.
	//
	// White-noise gain
	// ----------------
	//
	// taper       gain
	// uniform      4.0
	// triangular   3.6
}
