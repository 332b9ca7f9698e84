"""Lists captures with what NumPy and SciPy read from them, one JSON case a line.

Usage: oracle.py SCRATCH SHARED
"""
import itertools
import json
import sys
import warnings
from pathlib import Path

import numpy as np
import scipy.io as sio
from scipy.io import wavfile

warnings.simplefilter("ignore")
scratch, shared = map(Path, sys.argv[1:])
numbers = itertools.count()


def expect(file, want, axis=-1, **options):
    """The file reads as want, whose sensors are on the given axis."""
    path = scratch / f"want{next(numbers)}.npy"
    rows = np.moveaxis(want, axis, -1).reshape(-1, want.shape[axis])
    np.save(path, np.ascontiguousarray(rows, dtype=complex))
    print(json.dumps(dict(File=str(file), Want=str(path), Options=dict(SensorAxis=axis, **options))))


def refuse(file, error, **options):
    print(json.dumps(dict(File=str(file), Error=error, Options=options)))


def expect_variable(file, name, value):
    if not isinstance(value, np.ndarray) or value.size == 0:
        refuse(file, "", Var=name)
    elif type(value) is np.ndarray and value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            if not field.startswith("_"):  # SciPy's name for a repeated field
                expect_variable(file, f"{name}.{field}", value.item()[value.dtype.names.index(field)])
    elif type(value) is np.ndarray and value.dtype.names:
        for i, element in enumerate(value.ravel("F"), 1):
            for field in value.dtype.names:
                if not field.startswith("_"):
                    expect_variable(file, f"{name}({i}).{field}", element[field])
    elif type(value) is np.ndarray and value.dtype.kind == "O":
        for i, element in enumerate(value.ravel("F"), 1):
            expect_variable(file, f"{name}{{{i}}}", element)
    elif value.dtype.kind in "iufc":
        expect(file, value, 0, Var=name)
    else:
        refuse(file, name, Var=name)


def matlab_files():
    for file in sorted((Path(sio.__file__).parent / "matlab/tests/data").glob("*.mat")):
        try:
            variables = sio.loadmat(file)
            classes = {name: kind for name, _, kind in sio.whosmat(file)}
        except NotImplementedError:  # version 7.3, of which SciPy ships one
            expect(file, sio.loadmat(file.with_name("testdouble_7.4_GLNX86.mat"))["testdouble"], 0)
        except Exception:
            continue  # broken on purpose, perhaps where no number is
        else:
            for name, kind in classes.items():
                if kind == "logical":
                    refuse(file, "logical", Var=name)
                elif not name.startswith("__"):
                    expect_variable(file, name, variables[name])


def expect_wav(file):
    x = wavfile.read(file)[1]
    x = x.reshape(len(x), -1)
    if x.dtype.kind != "f":
        x = x / 2.0 ** (8 * x.itemsize - 1) - (x.dtype.kind == "u")
    expect(file, x)


def wav_files():
    refusals = {"-be": "big-endian", "eof": "cut short", "incomplete": "cut short"}
    refusals |= {f"S-{bits}bit": "encoding" for bits in (5, 36, 45, 53, 64)}
    for file in sorted((Path(sio.__file__).parent / "tests/data").glob("*.wav")):
        if errors := [error for mark, error in refusals.items() if mark in file.name]:
            refuse(file, errors[0])
        elif "ulaw" not in file.name and "inconsistent" not in file.name:  # SciPy reads neither
            expect_wav(file)


def saved_files():
    random = np.random.default_rng(1)
    x = random.normal(size=(40, 4, 3)) + 1j * random.normal(size=(40, 4, 3))
    for compress in (True, False):
        file = scratch / f"v5{compress}.mat"
        sio.savemat(file, dict(fs=1.0, rx=dict(note="a", raw=dict(iq=x.astype("c8")), gain=2)), do_compression=compress)
        expect(file, x.astype("c8"), 1)
        expect(file, x[:, :, 2].astype("c8"), Var="rx", Select=":,:,2")
    sio.savemat(scratch / "v4.mat", dict(fs=1.0, x=x[0]), format="4")
    expect(scratch / "v4.mat", x[0])
    np.savez_compressed(scratch / "x.npz", note="a", meta={"a": 1}, x=np.asfortranarray(x))
    expect(scratch / "x.npz", x[::-3, 1:], 1, Select="::-3,1:")
    halves = np.arange(1 << 16, dtype="u2").view("f2").reshape(-1, 4)
    with open(scratch / "half.npy", "wb") as file:
        np.lib.format.write_array(file, halves.astype(">f2"), version=(3, 0))
    expect(scratch / "half.npy", halves)


def our_files():
    ours = np.load(scratch / "ours.npz")
    assert json.loads(ours["meta"].item()) == {"µ": 1}
    expect(scratch / "ours.npz", ours["capture"])
    expect_wav(scratch / "ours.wav")


def shared_files():
    for file in sorted(shared.glob("formats/npyio/*.npy")) + sorted(shared.glob("recordings/*/*.npy")):
        expect(file, np.load(file))
    for file in sorted(shared.glob("formats/npyio/*.npz")):
        for name, value in np.load(file).items():
            expect(file, value, Var=name)
    cube = shared / "recordings/mmwave/doppler_example_1.npy"
    expect(cube, np.load(cube)[:, :, 3], Select=":,:,3")
    expect(cube, np.load(cube), 1)
    expect_wav(shared / "recordings/microphones/egs.wav")
    logo = shared / "formats/SigMF/sigmf_logo.sigmf-data"
    expect(logo.with_suffix(".sigmf-meta"), np.fromfile(logo, "<i2").reshape(-1, 2))


matlab_files()
wav_files()
saved_files()
our_files()
if shared.is_dir():
    shared_files()
