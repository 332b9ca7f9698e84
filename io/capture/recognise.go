package capture

import (
	"bytes"
	"slices"

	"bfkit/io/hdf5"
	"bfkit/io/input"
	"bfkit/io/internal/flac"
	"bfkit/io/internal/sac"
	"bfkit/io/mat"
	"bfkit/io/npy"
	"bfkit/io/sigmf"
	"bfkit/io/wav"
)

// headSize is how much of a file is looked at to recognise it.
const headSize = 64 << 10

// The formats that are only read. Those that are also written are a Format.
const (
	formatMAT   = "mat"
	formatSigMF = "sigmf"
	formatHDF5  = "hdf5"
	formatSAC   = "sac"
	formatFLAC  = "flac"
	formatText  = "text"
	formatGzip  = "gzip"
	formatZstd  = "zstd"
	formatRaw   = "raw"
)

// fileFormat is a kind of file that holds a capture. A package of its own parses
// it, and a from_*.go file here describes what that finds as an array.
type fileFormat struct {
	name string // as Info.Format gives it

	// matches tells the format from a file's name and its first headSize bytes.
	matches func(name string, head []byte) bool

	// open is given a file from which nothing has been read. A format that wraps
	// another passes its contents to openArray.
	open func(*input.File, Options) (*array, error)

	traits traits
}

// traits say which options mean something for a format, and who may read it.
type traits uint

const (
	hasVariables  traits = 1 << iota // Options.Var picks one of several arrays
	hasColumns                       // Options.Columns picks columns by name
	takesDType                       // Options.DType and Options.Sensors describe the samples
	holdsMatrices                    // ReadMatrix reads it
	wraps                            // it holds a file of another format, to which the options apply
)

func (f fileFormat) has(t traits) bool { return f.traits&t != 0 }

// fileFormats lists the formats that describe themselves. The first that matches
// a file reads it, so those with the surest marks come first.
func fileFormats() []fileFormat {
	return []fileFormat{
		{formatSigMF, isSigMFData, openSigMFData, hasVariables | takesDType},
		{formatGzip, begins("\x1f\x8b\x08"), openGzip, wraps},
		{formatZstd, byContent(isZstd), openZstd, wraps},
		{string(NPY), begins(npy.Magic), openNPY, holdsMatrices},
		{string(NPZ), begins("PK\x03\x04", "PK\x05\x06"), openNPZ, hasVariables | holdsMatrices},
		{string(Parquet), begins("PAR1"), openParquet, hasColumns},
		{string(WAV), byContent(wav.Sniff), openWAV, 0},
		{formatMAT, matVersion(4, 5), openMAT, hasVariables | holdsMatrices},
		{formatMAT, matVersion(7), openMAT73, hasVariables | holdsMatrices},
		{formatFLAC, byContent(flac.Sniff), openFLAC, 0},
		{formatSigMF, byContent(sigmf.IsArchive), openSigMFArchive, hasVariables | takesDType},
		{formatSigMF, isSigMFMeta, openSigMFMeta, hasVariables | takesDType},
		{formatHDF5, byContent(hdf5.Sniff), openHDF5, hasVariables | holdsMatrices},
		{formatSAC, byContent(sac.Sniff), openSAC, 0},
		{formatText, byContent(isTable), openText, hasColumns},
	}
}

// recognise returns the format of a file, or that of raw samples and false.
func recognise(name string, head []byte) (f fileFormat, known bool) {
	for _, f := range fileFormats() {
		if f.matches(name, head) {
			return f, true
		}
	}
	return fileFormat{name: formatRaw, open: openRaw, traits: takesDType}, false
}

func byContent(sniff func(head []byte) bool) func(string, []byte) bool {
	return func(_ string, head []byte) bool { return sniff(head) }
}

func begins(magics ...string) func(string, []byte) bool {
	return func(_ string, head []byte) bool {
		return slices.ContainsFunc(magics, func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) })
	}
}

func matVersion(versions ...int) func(string, []byte) bool {
	return func(_ string, head []byte) bool { return slices.Contains(versions, mat.Version(head)) }
}
