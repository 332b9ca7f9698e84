package command

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"bfkit/internal/cells"
	"bfkit/internal/frontend/recording"
	"bfkit/internal/meta"
	"bfkit/internal/options"
	"bfkit/internal/sys/fault"
	"bfkit/io/capture"
	"bfkit/io/input"
	"bfkit/io/parquet"
	"bfkit/io/stage"
	"bfkit/io/text"
)

// Description is what a file holds and how it was made.
type Description struct {
	Kind      meta.Kind         `json:"kind"`
	Format    string            `json:"format"`
	Layout    string            `json:"layout,omitempty"`
	Snapshots int               `json:"snapshots,omitempty"`
	Sensors   int               `json:"sensors,omitempty"`
	Real      bool              `json:"real,omitempty"`
	Rate      float64           `json:"rate,omitempty"`
	Frequency float64           `json:"frequency,omitempty"`
	Array     *ArrayDescription `json:"array,omitempty"`
	Start     time.Time         `json:"start,omitzero"`
	Datasets  []string          `json:"datasets,omitempty"`
	Members   []stage.Member    `json:"members,omitempty"`
	Meta      json.RawMessage   `json:"meta,omitempty"`
	Notes     []string          `json:"notes,omitempty"`

	parsed meta.Meta
	first  stage.Cell // the small members of the first cell

	located text.Geometry        // the positions that a table or a capture holds
	picked  meta.CaptureSettings // which of its stored sensors a capture delivers
}

// Describe describes the file at path, reading it by the flags if it is a capture.
func Describe(path string, flags options.CaptureFlags) (*Description, error) {
	in, err := cells.OpenInput(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	return DescribeInput(in, flags)
}

// DescribeInput is Describe for an open input.
func DescribeInput(in *input.File, flags options.CaptureFlags) (*Description, error) {
	whole, err := in.Section()
	if err == nil && flags.Cube.Given() {
		return describeCube(in, flags)
	}
	if err != nil {
		return nil, err
	}
	format := "npz"
	if string(in.Peek(4)) == "PAR1" {
		format = "parquet"
	}
	if d := describeReport(whole, format); d != nil {
		return d, nil
	}
	file, err := stage.Open(in)
	if err == nil {
		defer file.Close()
		return describeStage(in.Name, format, file)
	}
	if !errors.Is(err, stage.ErrNotStage) {
		return nil, err
	}
	datasets, err := capture.Datasets(in)
	if err != nil {
		return nil, err
	}
	d, err := describeSamples(in, whole, flags)
	if err != nil && len(datasets) > 0 && flags.Selection.Empty() {
		d, err = &Description{Kind: "datasets", Format: "hdf5", Notes: []string{err.Error(), fault.Hint(err)}}, nil
	}
	if err == nil {
		d.Datasets = datasets
	}
	return d, err
}

// mostPositions is the most sensors that an array may have.
const mostPositions = 4096

// describeSamples describes a file that bfkit did not write as a stage or a report.
func describeSamples(in *input.File, whole *io.SectionReader, flags options.CaptureFlags) (*Description, error) {
	d, err := describeCapture(in, flags)
	// A short table of a few columns with no times is more likely to hold positions.
	if (err != nil || d.Format == "text" && d.Rate == 0 && d.Snapshots <= mostPositions) && flags.Selection.Empty() {
		if g, again := text.ReadGeometry(reopen(in.Name, whole)); again == nil {
			notes := []string{"it can serve as --array"}
			if err == nil {
				notes = append(notes, fmt.Sprintf("given as a capture, it has %d snapshots of %d sensors", d.Snapshots, d.Sensors))
			}
			return &Description{Kind: "table", Format: "text", Sensors: len(g.Positions), Notes: notes, located: g}, nil
		}
	}
	if err == nil || fault.IsUsage(err) && !flags.Selection.Empty() {
		return d, err
	}
	// What is no capture as it stands may still be an array, or a table of text.
	if flags.SensorAxis == nil && flags.More == nil {
		flags.SensorAxis = new(-1)
		if d, again := describeCapture(reopen(in.Name, whole), flags); again == nil {
			layout, _, _ := strings.Cut(d.Layout, ", sensors on axis") // that axis was only a way to open it
			return &Description{Kind: "array", Format: d.Format, Layout: layout, Notes: []string{err.Error(), fault.Hint(err)}}, nil
		}
	}
	return nil, err
}

func reopen(name string, whole *io.SectionReader) *input.File {
	return input.FromReader(name, io.NewSectionReader(whole, 0, whole.Size()))
}

// describeReport returns nil unless the file holds the saved results of evaluate, or a table of peaks.
func describeReport(whole *io.SectionReader, format string) *Description {
	var head struct {
		Kind          meta.Kind `json:"kind"`
		FormatVersion int       `json:"format_version"`
	}
	var err error
	if format == "parquet" {
		var stored string
		if stored, err = parquet.ReadMeta(whole, whole.Size()); err == nil {
			err = json.Unmarshal([]byte(stored), &head)
		}
	} else {
		format, err = "json", json.NewDecoder(io.NewSectionReader(whole, 0, 1<<28)).Decode(&head)
	}
	notes := map[meta.Kind]string{"report": "`bfkit evaluate --merge` shows its results", meta.Peaks: "it is the table of a scan, with a row for each peak"}
	if err != nil || notes[head.Kind] == "" {
		return nil
	}
	encoded, _ := json.Marshal(head) // a string and an int always encode
	return &Description{Kind: head.Kind, Format: format, Meta: encoded, Notes: []string{notes[head.Kind]}}
}

func describeStage(name, format string, file *stage.Reader) (*Description, error) {
	m, err := meta.Parse(name, file.Meta)
	if err != nil {
		return nil, err
	}
	d := &Description{
		Kind: m.Kind, Format: format, Snapshots: m.Snapshots, Sensors: m.Sensors, Real: m.Real, Rate: m.Rate,
		Frequency: m.Geometry.Frequency, Members: file.Members, Meta: json.RawMessage(file.Meta), parsed: m, picked: m.Capture,
	}
	if names := map[meta.Kind][]string{meta.Spikes: {"t", "noise"}, meta.Scan: {"peaks", "peak_power"}}[m.Kind]; names != nil && m.Cells() == 1 {
		d.first, err = file.Next(names...)
	}
	return d, err
}

func describeCapture(in *input.File, flags options.CaptureFlags) (*Description, error) {
	r, err := recording.Open(in, flags.Reader(0))
	if err != nil {
		return nil, err
	}
	defer r.Close()
	d := &Description{
		Kind: meta.Capture, Format: r.Format, Layout: r.Layout, Snapshots: r.Snapshots, Sensors: r.Sensors,
		Real: r.Real, Rate: flags.RateOf(r.Info), Frequency: r.Frequency, Notes: r.Warnings, Start: r.Start,
		located: text.Geometry{Positions: r.Positions}, picked: flags.Layout(r.Info, meta.Geometry{}).Capture,
	}
	if d.Snapshots < 0 {
		if d.Snapshots, err = countRows(r); err != nil {
			return nil, err
		}
	}
	if json.Unmarshal([]byte(r.Meta), &d.parsed) == nil && d.parsed.Kind != "" {
		d.Kind, d.Meta = d.parsed.Kind, json.RawMessage(r.Meta)
	}
	if d.parsed.Cube != nil { // beams or targets, which only pass for a capture
		d.Snapshots, d.Sensors, d.Notes = 0, 0, nil
	}
	if flags.Block == 0 && flags.FFT == 0 {
		return d, nil
	}
	// Show the cells that the flags would cut it into.
	g := d.parsed.Geometry
	g.Frequency = cmp.Or(d.Frequency, g.Frequency)
	l, err := flags.Layout(r.Info, g).WithBins(in.Name)
	l.Record(&d.parsed)
	d.parsed.Blocks = cmp.Or(l.Framing().Blocks(d.Snapshots), d.parsed.Blocks)
	return d, err
}

// countRows reads through a capture that does not record its length.
func countRows(r *capture.Reader) (total int, err error) {
	for buffer := make([]complex128, max(1, 1<<16/r.Sensors)*r.Sensors); ; {
		rows, err := r.Read(buffer)
		if total += rows; err == io.EOF {
			return total, nil
		} else if err != nil {
			return 0, err
		}
	}
}
