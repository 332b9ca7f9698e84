package capture

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"bfkit/internal/sys/fault"
	"bfkit/io/npy"
)

// ErrUnknownFormat is wrapped by the error for a file in none of the formats
// that a function reads.
var ErrUnknownFormat = errors.New("not in a format that can be read")

const (
	toWAV     = "convert it to WAV first: ffmpeg -i FILE -c:a pcm_f32le capture.wav"
	toNetCDF4 = "convert it to NetCDF-4 first: nccopy -k nc4 FILE capture.nc"
	toNPY     = "load it in the program that wrote it, and save the samples as npy or parquet"
)

// foreignFormat is a kind of file that is not read.
type foreignFormat struct {
	magic, what, remedy string
	sure                bool
}

// foreign lists files that are often mistaken for captures. Raw samples may
// begin with anything, so only a sure magic number overrules --dtype.
var foreign = []foreignFormat{
	{"\xfd7zXZ\x00", "compressed with xz", "unpack it on the way in: xz -dc FILE | bfkit …", true},
	{"BZh91AY&SY", "compressed with bzip2", "unpack it on the way in: bzip2 -dc FILE | bfkit …", true},
	{"\x04\x22\x4d\x18", "compressed with LZ4", "unpack it on the way in: lz4 -dc FILE | bfkit …", true},
	{"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", "unpack it first", true},
	{"version https://git-lfs", "a Git LFS pointer, not the data", "fetch the data: git lfs pull", true},
	{"OggS", "Ogg audio", toWAV, true},
	{"RIFX", "big-endian WAV", toWAV, true},
	{"riff\x2e\x91", "Wave64 audio", toWAV, true},
	{"FORM", "AIFF audio", toWAV, true},
	{"ID3", "MP3 audio", toWAV, false},
	{"ARROW1", "an Arrow or Feather file", toNPY, true},
	{"SIMPLE  =", "a FITS file", toNPY, true},
	{"CDF\x01", "a classic NetCDF file", toNetCDF4, true},
	{"CDF\x02", "a classic NetCDF file", toNetCDF4, true},
	{"CDF\x05", "a classic NetCDF file", toNetCDF4, false},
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
	for _, f := range foreign {
		if bytes.HasPrefix(head, []byte(f.magic)) && (f.sure || !raw) {
			return unknown("is "+f.what, f.remedy)
		}
	}
	if raw {
		return nil
	}
	for _, magic := range []string{npy.Magic, "PK\x03\x04", "PAR1", "RIFF", "RF64", "MATLAB 5.0", "\x89HDF"} {
		if n := min(len(head), len(magic)); len(head) < 128 && string(head[:n]) == magic[:n] {
			return damaged(fmt.Errorf("the file is cut short inside its header, after %d bytes", len(head)))
		}
	}
	if isText(head) {
		return unknown("is text with no rows of numbers", "a text capture has a row of numbers for each snapshot, and a column for each sensor")
	}
	return unknown("is not npy, npz, parquet, MAT, HDF5, WAV, FLAC, SAC, SigMF or text",
		"if it is raw samples, give --dtype and --sensors, as in --dtype ci16_le --sensors 8")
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
