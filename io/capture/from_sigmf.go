package capture

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"bfkit/internal/sys/fault"
	"bfkit/io/input"
	"bfkit/io/internal/sample"
	"bfkit/io/sigmf"
)

// openRaw opens samples that only the flags describe.
func openRaw(in *input.File, o Options) (*array, error) {
	t, err := parseDType(o.DType)
	if err != nil {
		return nil, err
	}
	sensors := o.Sensors
	if sensors == 0 && o.Channels == "" {
		sensors = o.WantSensors
	}
	if sensors == 0 {
		return nil, fault.WithHint(fault.Usagef("raw data needs --sensors"), "give the number of interleaved channels, as in --sensors 8")
	}
	p, err := wholePayload(in)
	if err != nil {
		return nil, err
	}
	return newInterleaved(formatRaw, sensors, t, p)
}

func parseDType(name string) (sample.Type, error) {
	t, err := sample.ParseSigMF(name)
	if err != nil {
		return t, fault.Usagef("--dtype: %w", err)
	}
	return t, nil
}

func sigmfMetaName(data string) string {
	return strings.TrimSuffix(data, sigmf.DataExt) + sigmf.MetaExt
}

// isSigMFData reports whether name is a SigMF dataset with its metadata beside it.
func isSigMFData(name string, _ []byte) bool {
	if !strings.HasSuffix(name, sigmf.DataExt) {
		return false
	}
	_, err := os.Stat(sigmfMetaName(name))
	return err == nil
}

func isSigMFMeta(name string, head []byte) bool {
	return strings.HasSuffix(name, sigmf.MetaExt) || isText(head) && bytes.Contains(head, []byte(`"core:`))
}

func openSigMFData(in *input.File, o Options) (*array, error) {
	file, err := input.Open(sigmfMetaName(in.Name))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	meta, err := sigmf.ReadMeta(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name, err)
	}
	dataset, err := in.Section()
	if err != nil {
		return nil, err
	}
	return sigmfArray(meta, dataset, o)
}

func openSigMFMeta(in *input.File, o Options) (*array, error) {
	meta, err := sigmf.ReadMeta(in)
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(in.Name); err != nil || !info.Mode().IsRegular() {
		return nil, fault.WithHint(errors.New("is SigMF metadata, whose samples are in another file"),
			"name the %s file, or pipe a .sigmf archive", sigmf.MetaExt)
	}
	name := strings.TrimSuffix(in.Name, filepath.Ext(in.Name)) + sigmf.DataExt
	if meta.Dataset != "" {
		name = filepath.Join(filepath.Dir(in.Name), meta.Dataset)
	}
	file, err := input.Open(name)
	if err != nil {
		return nil, fault.WithHint(fmt.Errorf("its samples cannot be read: %w", err), "keep the two files of a SigMF recording in one folder")
	}
	var a *array
	dataset, err := file.Section()
	if err == nil {
		a, err = sigmfArray(meta, dataset, o)
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	a.closers = append(a.closers, file)
	return a, nil
}

func openSigMFArchive(in *input.File, o Options) (*array, error) {
	file, err := in.Section()
	if err != nil {
		return nil, err
	}
	all, err := sigmf.Recordings(file)
	if err != nil {
		return nil, damaged(err)
	}
	if len(all) == 0 {
		return nil, fault.WithHint(errors.New("is a tar archive that holds no SigMF recording"), "if the capture is inside, unpack it first")
	}
	picked := slices.DeleteFunc(slices.Clone(all), func(r sigmf.Recording) bool {
		return o.Var != "" && o.Var != r.Name && o.Var != path.Base(r.Name)
	})
	if len(picked) != 1 {
		names := make([]candidate, len(all))
		for i, r := range all {
			names[i] = candidate{name: r.Name, what: fmt.Sprintf("%d bytes", r.Data.Size())}
		}
		return nil, fault.WithHint(fmt.Errorf("--var must name one of its recordings: %s", listCandidates(names)),
			"pick one, as in --var %s", printable(all[0].Name))
	}
	meta, err := sigmf.ReadMeta(picked[0].Meta)
	if err != nil {
		return nil, err
	}
	a, err := sigmfArray(meta, picked[0].Data, o)
	if err != nil {
		return nil, err
	}
	a.source = "recording " + printable(picked[0].Name)
	return a, nil
}

// sigmfArray lets --dtype and --sensors overrule the metadata, which recorders
// often leave at one channel.
func sigmfArray(meta sigmf.Meta, dataset *io.SectionReader, o Options) (*array, error) {
	if len(meta.Unknown) > 0 {
		return nil, fault.WithHint(fmt.Errorf("requires the SigMF extension %.80q, which bfkit does not know", meta.Unknown[0]),
			`if it does not change what the samples mean, mark it "optional": true in core:extensions`)
	}
	t, err := sample.ParseSigMF(meta.DataType)
	stated := t
	if o.DType != "" {
		t, err = parseDType(o.DType)
	}
	if err != nil {
		return nil, err
	}
	sensors := cmp.Or(o.Sensors, meta.Channels, 1)
	if sensors > maxChannels {
		return nil, tooManySensors(sensors)
	}
	samples, err := meta.Samples(dataset, int64(sensors*t.Width()))
	if err != nil {
		return nil, err
	}
	a, err := newInterleaved(formatSigMF, sensors, t, sectionPayload(samples))
	if err != nil {
		return nil, err
	}
	if t != stated || meta.Channels != 0 && sensors != meta.Channels {
		a.warn("--dtype and --sensors overrule the metadata, which says %d × %s", max(meta.Channels, 1), printable(meta.DataType))
	}
	if meta.BadTime != "" {
		a.warnOfStart("core:datetime")
	}
	a.rate, a.stretches, a.start = meta.Rate, meta.Stretches, meta.Start
	return a, nil
}
