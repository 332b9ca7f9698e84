package capture

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"bfkit/internal/sys/fault"
	"bfkit/io/input"
	"bfkit/io/mat"
	"bfkit/io/npy"
	"bfkit/io/sigmf"
	"bfkit/io/wav"
)

// ErrUnknownFormat is wrapped by the error for a file in none of the formats
// that a function reads.
var ErrUnknownFormat = errors.New("not in a format that can be read")

// headSize is how much of a file is looked at to recognise it.
const headSize = 64 << 10

// The formats that are only read. Those that are also written are a Format.
const (
	formatMAT   = "mat"
	formatSigMF = "sigmf"
	formatRaw   = "raw"
)

func openArray(in *input.File, o Options) (*array, error) {
	head := in.Peek(headSize)
	if len(head) == 0 {
		return nil, emptyInput(in)
	}
	format, open := recognise(in.Name, head)
	if open == nil {
		if err := refuse(head, o.DType != ""); err != nil {
			return nil, err
		}
		format, open = formatRaw, openRaw
	}
	if err := checkFlags(format, o); err != nil {
		return nil, err
	}
	if len(head) < headSize {
		// The pipe has ended, so its header can be checked before it is believed.
		if _, err := in.Section(); err != nil {
			return nil, err
		}
	}
	a, err := open(in, o)
	if err == nil && format != formatRaw && format != formatSigMF && (o.DType != "" || o.Sensors != 0) {
		a.warn("--dtype and --sensors are ignored: this %s file describes itself", format)
	}
	return a, err
}

func emptyInput(in *input.File) error {
	if _, err := in.Read(make([]byte, 1)); !ended(err) && err != nil {
		return err
	}
	return errors.New("is empty")
}

type opener func(*input.File, Options) (*array, error)

// recognise returns a nil opener for a file that does not describe itself.
func recognise(name string, head []byte) (format string, open opener) {
	begins := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	switch version := mat.Version(head); {
	case strings.HasSuffix(name, sigmf.DataExt) && hasSigMFMeta(name):
		return formatSigMF, openSigMFData
	case begins(npy.Magic):
		return string(NPY), openNPY
	case begins("PK\x03\x04"), begins("PK\x05\x06"):
		return string(NPZ), openNPZ
	case begins("PAR1"):
		return string(Parquet), openParquet
	case wav.Sniff(head):
		return string(WAV), openWAV
	case version == 4, version == 5:
		return formatMAT, openMAT
	case len(head) > 262 && string(head[257:262]) == "ustar":
		return formatSigMF, openSigMFArchive
	case strings.HasSuffix(name, sigmf.MetaExt), isText(head) && bytes.Contains(head, []byte(`"core:`)):
		return formatSigMF, openSigMFMeta
	}
	return "", nil
}

func checkFlags(format string, o Options) error {
	if o.Var != "" && !slices.Contains([]string{string(NPZ), formatMAT, formatSigMF}, format) {
		return fault.WithHint(fault.Usagef("--var %s: this %s file has no variables", o.Var, format), "--var is for npz and MAT files; leave it out")
	}
	if len(o.Columns) > 0 && format != string(Parquet) {
		return fault.WithHint(fault.Usagef("--columns: this %s file has no named columns", format), "pick sensors by number with --channels")
	}
	if o.Sensors < 0 {
		return fault.Usagef("--sensors %d is not a number of sensors", o.Sensors)
	}
	return nil
}

const (
	hdf5Magic = "\x89HDF\r\n\x1a\n"
	fromHDF5  = `python3 -c "import h5py, numpy; numpy.save('capture.npy', h5py.File('FILE')['NAME'][()])"`
	toWAV     = "convert it to WAV first: ffmpeg -i FILE -c:a pcm_f32le capture.wav"
	toNPY     = "load it in the program that wrote it, and save the samples as npy or parquet"
)

// foreign lists files that are often mistaken for captures. Raw samples may
// begin with anything, so only a sure magic number overrules --dtype.
var foreign = []struct {
	magic, what, remedy string
	sure                bool
}{
	{"\x1f\x8b\x08", "compressed with gzip", "unpack it on the way in: gzip -dc FILE | bfkit …", true},
	{"\x28\xb5\x2f\xfd", "compressed with zstd", "unpack it on the way in: zstd -dc FILE | bfkit …", true},
	{"\xfd7zXZ\x00", "compressed with xz", "unpack it on the way in: xz -dc FILE | bfkit …", true},
	{"BZh91AY&SY", "compressed with bzip2", "unpack it on the way in: bzip2 -dc FILE | bfkit …", true},
	{"\x04\x22\x4d\x18", "compressed with LZ4", "unpack it on the way in: lz4 -dc FILE | bfkit …", true},
	{"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", "unpack it first", true},
	{"version https://git-lfs", "a Git LFS pointer, not the data", "fetch the data: git lfs pull", true},
	{"fLaC", "FLAC audio", toWAV, true},
	{"OggS", "Ogg audio", toWAV, true},
	{"RIFX", "big-endian WAV", toWAV, true},
	{"riff\x2e\x91", "Wave64 audio", toWAV, true},
	{"FORM", "AIFF audio", toWAV, true},
	{"ID3", "MP3 audio", toWAV, false},
	{"ARROW1", "an Arrow or Feather file", toNPY, true},
	{"SIMPLE  =", "a FITS file", toNPY, true},
	{"CDF\x01", "a NetCDF file", toNPY, true},
	{"CDF\x02", "a NetCDF file", toNPY, true},
	{"TDSm", "a TDMS file", toNPY, true},
	{"PARE", "an encrypted parquet file", "save it again without encryption", true},
	{"# Created by Octave", "in Octave's text format", "save it in Octave with: save -v7 capture.mat", true},
	{"\x80\x04\x95", "a Python pickle, which is never loaded", toNPY, false},
	{"\x80\x05\x95", "a Python pickle, which is never loaded", toNPY, false},
	{"\x89PNG", "a PNG image", "name the capture, not a picture of it", true},
	{"\xff\xd8\xff", "a JPEG image", "name the capture, not a picture of it", false},
	{"%PDF", "a PDF document", "name the capture itself", true},
}

// refuse explains a file that was not recognised. It returns nil if the file is
// said to be raw, and may be.
func refuse(head []byte, raw bool) error {
	if err := refuseHDF5(head); err != nil {
		return err
	}
	for _, f := range foreign {
		if bytes.HasPrefix(head, []byte(f.magic)) && (f.sure || !raw) {
			return unknown("is "+f.what, f.remedy)
		}
	}
	if raw {
		return nil
	}
	for _, magic := range []string{npy.Magic, "PK\x03\x04", "PAR1", "RIFF", "RF64", "MATLAB 5.0"} {
		if n := min(len(head), len(magic)); len(head) < 128 && string(head[:n]) == magic[:n] {
			return damaged(fmt.Errorf("the file is cut short inside its header, after %d bytes", len(head)))
		}
	}
	if isText(head) {
		return unknown("is text", "a capture is npy, npz, parquet, MAT, WAV, SigMF or raw binary; convert a table of numbers with numpy.loadtxt and numpy.save")
	}
	return unknown("is not npy, npz, parquet, MAT, WAV or SigMF",
		"if it is raw samples, give --dtype and --sensors, as in --dtype ci16_le --sensors 8")
}

func refuseHDF5(head []byte) error {
	if mat.Version(head) == 7 {
		return fault.WithHint(errors.New("is a MAT v7.3 file (HDF5), which is not read"),
			"in MATLAB, load it and save it again with save('capture.mat', '-v7'); or, minding that h5py reverses the axes: %s", fromHDF5)
	}
	// The signature may follow a user block of 512 bytes, or twice that, and so on.
	for at := 0; at < len(head); at = max(512, 2*at) {
		if bytes.HasPrefix(head[at:], []byte(hdf5Magic)) {
			return fault.WithHint(errors.New("is an HDF5 file, which is not read"), "convert it to npy: %s", fromHDF5)
		}
	}
	return nil
}

// unknownError wraps ErrUnknownFormat, but says what the file is instead.
type unknownError string

func (e unknownError) Error() string { return string(e) }
func (e unknownError) Unwrap() error { return ErrUnknownFormat }

func unknown(what, remedy string) error { return fault.WithHint(unknownError(what), "%s", remedy) }

// isText reports whether head, which may stop within a character, begins a text.
func isText(head []byte) bool {
	for i := 0; i < len(head) && utf8.FullRune(head[i:]); {
		c, size := utf8.DecodeRune(head[i:])
		if c == utf8.RuneError && size == 1 || c < ' ' && !strings.ContainsRune("\t\r\n", c) {
			return false
		}
		i += size
	}
	return true
}
