package wav

import (
	"encoding/binary"
	"fmt"
	"math"
)

const (
	tagFloat      = 3
	tagExtensible = 0xfffe
	// floatGUID is the subformat of IEEE floats.
	floatGUID = "\x03\x00\x00\x00\x00\x00\x10\x00\x80\x00\x00\xaa\x00\x38\x9b\x71"
	// maxChannels keeps the size of a frame within its 16-bit field.
	maxChannels = math.MaxUint16 / 4
)

var le = binary.LittleEndian

// Header returns the bytes that precede frames × channels little-endian
// float32 samples. It is RF64 if the file passes 4 GiB. Its length does not
// depend on frames, so a writer that learns them last can overwrite it in place.
func Header(rate float64, channels int, frames int64) ([]byte, error) {
	if rate < 1 || rate > math.MaxInt32 || rate != math.Trunc(rate) {
		return nil, fmt.Errorf("a WAV file needs a sample rate that is a whole number of hertz from 1 to %d, not %g", math.MaxInt32, rate)
	}
	if channels < 1 || channels > maxChannels {
		return nil, fmt.Errorf("a WAV file holds 1 to %d channels, not %d", maxChannels, channels)
	}
	format := formatChunk(uint64(rate), channels)
	data := uint64(frames) * 4 * uint64(channels)
	const ds64Size, otherChunks = 28, 4 + 8 + 8 + 12 + 8
	riff := data + uint64(otherChunks+ds64Size+len(format))

	// A plain file keeps the room of the ds64 chunk as padding.
	magic, sizesID, sizes := "RIFF", "JUNK", make([]byte, ds64Size)
	if riff >= math.MaxUint32 {
		magic, sizesID = "RF64", "ds64"
		le.PutUint64(sizes, riff)
		le.PutUint64(sizes[8:], data)
		le.PutUint64(sizes[16:], uint64(frames))
		riff, data, frames = math.MaxUint32, math.MaxUint32, math.MaxUint32
	}
	b := append(le.AppendUint32([]byte(magic), uint32(riff)), "WAVE"...)
	b = appendChunk(b, sizesID, sizes)
	b = appendChunk(b, "fmt ", format)
	b = appendChunk(b, "fact", le.AppendUint32(nil, uint32(frames)))
	return le.AppendUint32(append(b, "data"...), uint32(data)), nil
}

func appendChunk(b []byte, id string, body []byte) []byte {
	return append(le.AppendUint32(append(b, id...), uint32(len(body))), body...)
}

func formatChunk(rate uint64, channels int) []byte {
	tag, extension := uint16(tagFloat), ""
	if channels > 2 {
		// 32 valid bits, and no channel tied to a loudspeaker.
		tag, extension = tagExtensible, "\x20\x00\x00\x00\x00\x00"+floatGUID
	}
	b := le.AppendUint16(nil, tag)
	b = le.AppendUint16(b, uint16(channels))
	b = le.AppendUint32(b, uint32(rate))
	b = le.AppendUint32(b, uint32(min(rate*4*uint64(channels), math.MaxUint32)))
	b = le.AppendUint16(b, uint16(4*channels))
	b = le.AppendUint16(b, 32)
	b = le.AppendUint16(b, uint16(len(extension)))
	return append(b, extension...)
}
