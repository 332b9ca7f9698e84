package command

import (
	"bfkit/beam"
	"bfkit/internal/cells"
	"bfkit/internal/scan"
)

// modelSpectrum is the method that shows the sources of the fitted model.
const modelSpectrum = "model"

// Spectra returns the methods of a scan.
func Spectra() []string { return append(beam.Spectra(), modelSpectrum) }

// cellSpectrum is the spectrum of a cell, or nothing if the cell failed.
type cellSpectrum struct {
	*scan.Cell
	fitted, outside float64      // the power of the model's sources, and of those that the scan misses
	levels          *scan.Levels // of the block, if the cell ends one
}

// spectrumOf returns the cell's spectrum by the method named.
func spectrumOf(c *cells.Cell, method string, bin *scan.Bin) (s cellSpectrum, err error) {
	model, err := c.Model()
	if err != nil {
		return s, err
	}
	if method != modelSpectrum {
		spectrum, err := model.Scanner(method)
		if err != nil {
			return s, err
		}
		return cellSpectrum{Cell: bin.Scan(spectrum)}, c.WeighPower()
	}
	found, floor, err := model.Sources()
	if err != nil {
		return s, err
	}
	sources := make([]scan.Source, len(found))
	for k, source := range found {
		sources[k] = scan.Source{Power: source.Power, Steering: source.Steering, Blur: source.Blur}
		s.fitted += source.Power
	}
	s.Cell, s.outside = bin.Restore(sources, floor)
	return s, nil
}
