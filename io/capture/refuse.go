package capture

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"bfkit/internal/sys/fault"
	"bfkit/io/mat"
	"bfkit/io/npy"
)

// ErrUnknownFormat is wrapped by the error for a file in none of the formats
// that a function reads.
var ErrUnknownFormat = errors.New("not in a format that can be read")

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
