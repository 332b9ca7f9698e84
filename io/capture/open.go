package capture

import (
	"errors"

	"bfkit/internal/sys/fault"
	"bfkit/io/input"
)

// openArray recognises a file, and describes the array in it that o names.
func openArray(in *input.File, o Options) (*array, error) {
	head := in.Peek(headSize)
	if len(head) == 0 {
		return nil, emptyInput(in)
	}
	format, known := recognise(in.Name, head)
	if !known {
		if err := refuse(head, o.DType != ""); err != nil {
			return nil, err
		}
	}
	if format.has(wraps) {
		return format.open(in, o)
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
	a, err := format.open(in, o)
	if err == nil && !format.has(takesDType) && (o.DType != "" || o.Sensors != 0) {
		a.warn("--dtype and --sensors are ignored: this %s file describes itself", format.name)
	}
	if err == nil && !known && isText(head) {
		a.warn("it looks like text, but has no rows of numbers, so it is read as raw binary as --dtype says")
	}
	return a, err
}

// IsRaw reports whether in is in no format that describes itself, so that Open would
// need Options.DType. It consumes nothing.
func IsRaw(in *input.File) bool {
	_, known := recognise(in.Name, in.Peek(headSize))
	return !known
}

func emptyInput(in *input.File) error {
	if _, err := in.Read(make([]byte, 1)); !ended(err) && err != nil {
		return err
	}
	return errors.New("is empty")
}

func checkFlags(format fileFormat, o Options) error {
	if o.Var != "" && !format.has(hasVariables) {
		return fault.WithHint(fault.Usagef("--var %s: this %s file has no variables", o.Var, format.name), "--var is for npz, MAT and HDF5 files; leave it out")
	}
	if len(o.Columns) > 0 && !format.has(hasColumns) {
		return fault.WithHint(fault.Usagef("--columns: this %s file has no named columns", format.name), "pick sensors by number with --channels")
	}
	if o.Sensors < 0 {
		return fault.Usagef("--sensors %d is not a number of sensors", o.Sensors)
	}
	return nil
}
