package main

import (
	"fmt"
	"math"
	"path/filepath"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
	"bfkit/internal/linalg"
	"bfkit/io/capture"
)

// sonar returns the line of six hydrophones.
func sonar(folder string) (r recording, err error) {
	r = recording{group: "Sonar", name: "sonar", geometry: array.Line(6, 0.9/5.32), azimuths: ahead}
	r.x, _, err = read(filepath.Join(folder, "sonar/submarine.mat"), capture.Options{SensorAxis: new(0), Rows: ":1024"})
	return r, err
}

// cascade returns the MIMO radar's range cells, calibrated: at the 86 places of its
// virtual line, and at the 16 receivers for one transmitter.
func cascade(folder string) (virtual, receivers recording, err error) {
	// In half wavelengths. Transmitter t is at 32 − 4t.
	places := []int{11, 12, 13, 14, 50, 51, 52, 53, 46, 47, 48, 49, 0, 1, 2, 3}
	virtual = recording{"Cascade radar, virtual line", "cascade", mat.NewCDense(256, 86, nil), array.Line(86, 0.5), ahead}
	receivers = recording{"Cascade radar, receivers", "receivers", nil, &array.Array{}, ahead}
	for _, place := range places {
		receivers.geometry.Positions = append(receivers.geometry.Positions, r3.Vec{Y: float64(place) / 2})
	}
	gains, _, err := read(filepath.Join(folder, "cascade/gains.npy"), capture.Options{SensorAxis: new(0)})
	for t := 0; t < 9 && err == nil; t++ {
		o := capture.Options{Select: fmt.Sprint(":,:,", t), SensorAxis: new(1)}
		if receivers.x, _, err = read(filepath.Join(folder, "cascade/ranges.npy"), o); err != nil {
			break
		}
		for j := range 256 {
			cmplxs.Div(linalg.Row(receivers.x, j), linalg.Row(gains, t))
			for i, place := range places {
				virtual.x.Set(j, place+32-4*t, receivers.x.At(j, i))
			}
		}
	}
	return virtual, receivers, err
}

// infrasound returns the samples of the four microbarometers, less their means, and their positions in metres.
func infrasound(folder string) (x *mat.CDense, positions []r3.Vec, err error) {
	const metresADegree = 111195
	var first capture.Site
	for i := range 4 {
		trace, info, err := read(filepath.Join(folder, fmt.Sprintf("infrasound/YJ.BRP%d..EDF.SAC", i+1)), capture.Options{})
		if err != nil {
			return nil, nil, err
		}
		samples := trace.RawCMatrix().Data
		cmplxs.AddConst(-cmplxs.Sum(samples)/complex(float64(len(samples)), 0), samples)
		if i == 0 {
			x, first = mat.NewCDense(len(samples), 4, nil), *info.Site
		}
		for j, v := range samples {
			x.Set(j, i, v)
		}
		east := (info.Site.Longitude - first.Longitude) * math.Cos(first.Latitude*math.Pi/180)
		positions = append(positions, r3.Scale(metresADegree, r3.Vec{X: east, Y: info.Site.Latitude - first.Latitude}))
	}
	return x, positions, nil
}
