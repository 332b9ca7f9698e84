package main

import (
	"errors"
	"strings"

	"bfkit/beam"
	"bfkit/internal/options"
	"bfkit/internal/sys/fault"
)

// remedies are the flags that answer the library's errors.
var remedies = []struct {
	err  error
	hint string
}{
	{beam.ErrFewSnapshots, "use --method loaded or auto"},
	{beam.ErrNeedsSnapshots, "give it the capture, or a number for --loading"},
	{beam.ErrNeedsSampleCovariance, "give it the capture, or a scatter made with --estimator scm"},
	{beam.ErrNeedsTruth, "give --truth the file that bfkit simulate wrote"},
	{beam.ErrNeedsGeometry, "give the array with --spacing or --array, and the direction with --look"},
	{beam.ErrNearField, "leave out --focus, or --forward-backward and --smooth"},
	{beam.ErrAsymmetric, "leave out --forward-backward"},
	{beam.ErrUnevenLine, "leave out --smooth; --forward-backward suits any array that is symmetric about its centre"},
	{beam.ErrNoSubarray, "give a smaller --smooth"},
	{beam.ErrSilentNoise, "leave out --noise-from"},
	{beam.ErrNotCovariance, "if it holds snapshots, leave out --covariance"},
	{beam.ErrNulledLook, "keep each --null away from the look and its mirror image, and give fewer nulls than sensors"},
}

// inFlags puts an error of the library in the terms of the command line.
func inFlags(err error) error {
	if bad, ok := errors.AsType[*beam.OptionError](err); ok {
		where := strings.TrimSuffix(err.Error(), bad.Error())
		return fault.Usagef("%s%s %s", where, options.FlagFor(bad.Option), bad.Reason)
	}
	for _, r := range remedies {
		if errors.Is(err, r.err) && fault.Hint(err) == "" {
			return fault.WithHint(err, "%s", r.hint)
		}
	}
	return err
}
