"""Writes the HDF5 files of the tests, with h5py. Run it in this folder.

Element i, in C order, of every numeric dataset is 7i mod 101, unless a test says otherwise.
"""

import gzip
import os

import h5py
import numpy as np


def ramp(*shape, dtype="<i2"):
    return (7 * np.arange(np.prod(shape)) % 101).reshape(shape).astype(dtype)


def pairs(first, second, dtype="<f4"):
    return ramp(30, 8, dtype=dtype).view([(first, dtype), (second, dtype)])


def low_level(f, name, configure, shape=(30, 4), values=True):
    plist = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    configure(plist)
    h5py.h5d.create(f.id, name.encode(), h5py.h5t.STD_I16LE, h5py.h5s.create_simple(shape), plist)
    if values:
        f[name][...] = ramp(*shape)


def layouts(f):
    x, good = ramp(30, 4), f.create_group("good")
    for dtype in "u1 >i4 <u8 <f2 >f4 <f8".split():
        good[dtype] = x.astype(dtype)
    good["pairs"] = pairs("r", "i")
    good.create_dataset("rows", (30,), "(4,)<i2")[...] = x
    f["type"] = np.dtype(">i2")
    good.create_dataset("named type", data=x, dtype=f["type"])
    low_level(good, "compact", lambda p: p.set_layout(h5py.h5d.COMPACT))
    low_level(good, "implicit", lambda p: (p.set_chunk((7, 3)), p.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)))
    low_level(good, "checksum first", lambda p: (p.set_chunk((7, 3)), p.set_fletcher32(), p.set_shuffle(), p.set_deflate(1)))
    good.create_dataset("single", data=x, chunks=x.shape, compression="gzip")
    good.create_dataset("cube", data=ramp(9, 5, 4), chunks=(2, 3, 3), maxshape=(12, 9, 4), compression="lzf", shuffle=True)
    good.create_dataset("channels", data=ramp(3000, 3, dtype="<f8"), chunks=(700, 1), compression="gzip", shuffle=True, fletcher32=True)
    good.create_dataset("long lzf", data=ramp(60000), chunks=(60000,), compression="lzf")
    good.create_dataset("paged", data=ramp(1100, dtype="u1"), chunks=(1,))
    good.create_dataset("growing", data=ramp(2, 200), chunks=(1, 1), maxshape=(2, None))
    good.create_dataset("growing both", data=ramp(20, 10), chunks=(1, 1), maxshape=(None, None), fletcher32=True)
    f.create_dataset("holes", (6,), "<i2", chunks=(2,), fillvalue=-9)[2:4] = 1
    f.create_dataset("blank", (3,), "<f4", fillvalue=2.5)
    f.create_dataset("far", (200000,), "u1", chunks=(1,), maxshape=(None,))[199999] = 5
    f.create_dataset("scaled", data=x, scaleoffset=0)
    f["text"] = ["a", "b"]
    low_level(f, "outside", lambda p: p.set_external(b"other.bin", 0, 240), values=False)
    f["elsewhere"] = h5py.ExternalLink("other.h5", "/x")
    f["alias"], f["ring"], f["good/up"] = h5py.SoftLink("/good"), h5py.SoftLink("/ring"), f["/"]
    f.attrs.update({f"n{i}": i for i in range(12)})
    f.attrs.update(words="variable", fixed=np.bytes_("fixed"), many=ramp(3000, dtype=">f4"))


def recorder(f):
    x = ramp(30, 4)
    f.attrs.update(SampleRate_kHz="2.5", start_time="2024-05-01 12:00:00.5")
    f["run/data"], f["run/gains"] = x, x[0]
    f["wide"] = x.T.copy()
    f["wide"].attrs["sample_freq"] = 8000
    f["iq"] = pairs("q", "i", "<i2")
    f["packed"] = x
    f["packed"].attrs.update(scale_factor=0.5, add_offset=1.0, _FillValue=np.int16(7), fs=1, rate=2)
    f["time"] = x
    f["time"].attrs["NAME"] = np.bytes_("This is a netCDF dimension but not a netCDF variable.")


def doubtful(f):
    f["records"], f["positions"] = np.zeros(30, "f4,f4,f4,f4"), ramp(4, 3)
    f["positions"].attrs["start_time"] = "01/05/2024 12:00"
    f["timed/records"], f["timed/seconds"] = np.zeros(5, "f4,f4,f4"), ramp(5)
    f["labelled/data"], f["labelled/names"] = ramp(3), ["left", "right"]


def matlab(f):
    def put(name, value, kind):
        f[name] = value
        f[name].attrs["MATLAB_class"] = np.bytes_(kind)
        return f[name].ref

    def references(*refs):
        return np.array([refs], h5py.ref_dtype).T

    x = ramp(30, 4, dtype="<f8").T
    matrix, word = put("#refs#/a", x, "double"), put("#refs#/b", ramp(5, 3, dtype="<u2"), "char")
    put("c", references(word, put("#refs#/c", references(matrix), "cell")), "cell")
    f.create_group("s").attrs["MATLAB_class"] = np.bytes_("struct")
    f["s/x"] = references(word, matrix)
    f.create_group("rx").attrs["MATLAB_class"] = np.bytes_("struct")
    put("rx/iq", pairs("real", "imag").T.copy(), "single")


def write(path, fill, header=b"", **options):
    with h5py.File("scratch", "w", **options) as f:
        fill(f)
    with open("scratch", "rb") as f, open(path, "wb") as out:
        out.write(gzip.compress(header + f.read()[len(header) :], mtime=0))
    os.remove("scratch")


write("earliest.h5.gz", layouts, libver="earliest")
write("latest.h5.gz", layouts, libver="latest", userblock_size=1024)
write("../../capture/testdata/recorder.h5.gz", recorder)
write("../../capture/testdata/doubtful.h5.gz", doubtful)
write("../../capture/testdata/cells.mat.gz", matlab, b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", userblock_size=512)
