package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"path/filepath"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"bfkit/array"
	"bfkit/internal/linalg"
	"bfkit/internal/sim"
	"bfkit/io/capture"
	"bfkit/io/input"
)

// recording is the snapshots of one bin of a public recording.
type recording struct {
	group, name string
	x           *mat.CDense
	geometry    *array.Array
	azimuths    []float64 // to inject at
}

// heldOut starts the name of a group that no design decision may rest on.
const heldOut = "Held out: "

// The azimuths to inject at: in front of a line, and all round.
var ahead, around = []float64{-50, -35, -20, 0, 20, 30, 45}, []float64{-150, -100, -50, 0, 90, 120, 170}

func read(path string, o capture.Options) (*mat.CDense, capture.Info, error) {
	in, err := input.Open(path)
	if err != nil {
		return nil, capture.Info{}, err
	}
	defer in.Close()
	r, err := capture.Open(in, o)
	if err != nil {
		return nil, capture.Info{}, err
	}
	defer r.Close()
	x := mat.NewCDense(r.Snapshots, r.Sensors, nil)
	if _, err := r.Read(x.RawCMatrix().Data); err != nil && err != io.EOF {
		return nil, r.Info, err
	}
	return x, r.Info, nil
}

// bin returns one bin of the Hann-windowed transform of each frame of the samples.
func bin(samples *mat.CDense, size, hop, k int) *mat.CDense {
	length, sensors := samples.Dims()
	x := mat.NewCDense((length-size)/hop+1, sensors, nil)
	for t := range size {
		factor := cmplx.Rect(math.Pow(math.Sin(math.Pi*float64(t)/float64(size-1)), 2), -2*math.Pi*float64(k*t)/float64(size))
		for j := 0; j*hop+size <= length; j++ {
			cmplxs.AddScaled(linalg.Row(x, j), factor, linalg.Row(samples, j*hop+t))
		}
	}
	return x
}

// microphones returns the circle of 16, of radius 5 cm, at a frequency in hertz.
func microphones(frequency float64) *array.Array {
	geometry := sim.Circle.Array(16)
	for i, p := range geometry.Positions {
		geometry.Positions[i] = r3.Scale(0.05*frequency/340, r3.Unit(p))
	}
	return geometry
}

func loadRecordings(folder string) ([]recording, error) {
	all := []recording{
		{"mmwave, bin 107", "mmwave/snapshots_bin107.npy", nil, array.Line(8, 0.5), ahead},
		{"mmwave, bin 60", "mmwave/snapshots_bin60.npy", nil, array.Line(8, 0.5), ahead},
		{"Microphones, 1500 Hz", "microphones/snapshots_1500Hz.npy", nil, microphones(1500), around},
	}
	var err error
	for i, r := range all {
		if all[i].x, _, err = read(filepath.Join(folder, r.name), capture.Options{}); err != nil {
			return nil, err
		}
	}
	cube, _, err := read(filepath.Join(folder, "mmwave/doppler_example_1.npy"), capture.Options{SensorAxis: new(1)})
	if err != nil {
		return nil, err
	}
	for i, v := range cube.RawCMatrix().Data {
		// The file holds int16 values that were read as unsigned.
		cube.RawCMatrix().Data[i] = complex(float64(int16(uint16(real(v)))), float64(int16(uint16(imag(v)))))
	}
	radar := func(group string, first int) {
		for k := first; k < 128; k += 12 {
			all = append(all, recording{group, fmt.Sprint("bin ", k), bin(cube, 128, 128, k), array.Line(8, 0.5), ahead})
		}
	}
	sound, _, err := read(filepath.Join(folder, "microphones/egs.wav"), capture.Options{})
	if err != nil {
		return nil, err
	}
	room := func(group string, frequencies ...float64) {
		for _, hertz := range frequencies {
			all = append(all, recording{group, fmt.Sprint(hertz, " Hz"), bin(sound, 512, 256, int(hertz*512/16000)), microphones(hertz), around})
		}
	}
	pressure, positions, err := infrasound(folder)
	if err != nil {
		return nil, err
	}
	station := func(group string, bins ...int) {
		for _, k := range bins {
			all = append(all, recording{group, fmt.Sprint("infrasound, bin ", k), bin(pressure, 512, 256, k), array.New(positions, float64(k*100)/512, 343), around})
		}
	}
	radar("mmwave, 11 other bins", 2)
	room("Microphones, 5 other bins", 500, 1000, 2000, 3000, 4000)
	hydrophones, err1 := sonar(folder)
	virtual, receivers, err2 := cascade(folder)
	all = append(all, hydrophones, virtual, receivers)
	station("Infrasound, 2 Hz", 10)

	radar(heldOut+"mmwave, 10 more bins", 8)
	room(heldOut+"microphones, 4 more bins", 750, 1250, 2500, 3500)
	station(heldOut+"infrasound, 4 more bins", 4, 7, 14, 20)
	return all, errors.Join(err1, err2)
}
