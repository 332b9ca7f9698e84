"""The hdf5 section of run.py: `bfkit apply` on compressed HDF5, beside h5py only reading it."""

import os
import time
import zlib

import h5py
import numpy as np

from harness import agree, table, times

SENSORS = 64
SIZE = int(os.environ.get("HDF5_BYTES", 4 << 30))


def write(path, rows, chunk, shuffle):
    """Write complex64 noise of 12 bits. A few chunks are compressed, and then repeated."""
    rng, pieces = np.random.default_rng(4), []
    for _ in range(3):
        raw = np.round(300 * rng.standard_normal((*chunk, 2), np.float32)).view(np.uint8).reshape(-1, 8)
        pieces.append(zlib.compress((raw.T if shuffle else raw).tobytes(), 4))
    with h5py.File(path, "w") as f:
        x = f.create_dataset("x", (rows, SENSORS), np.complex64, chunks=chunk, compression="gzip", shuffle=shuffle)
        for i, part in enumerate(x.iter_chunks()):
            x.id.write_direct_chunk([axis.start for axis in part], pieces[i % len(pieces)])


def read(path):
    """Return the time that h5py takes by its quickest way: a chunk at a time, into one buffer."""
    start = time.perf_counter()
    with h5py.File(path) as f:
        x = f["x"]
        buffer = np.empty(x.chunks, x.dtype)
        for part in x.iter_chunks():
            x.read_direct(buffer, part)
    return time.perf_counter() - start


def compare(bench):
    rows, path, results = SIZE // (8 * SENSORS), bench.folder / "capture.h5", []
    weights, h = bench.beams(1, SENSORS)
    for chunk, shuffle in [((2048, SENSORS), False), ((2048, SENSORS), True), ((16384, 1), True), ((rows, 1), False)]:
        write(path, rows, chunk, shuffle)
        ours, peak = bench.peak("apply", path, "--weights", weights)
        theirs = read(path)
        with h5py.File(path) as f:
            agree("hdf5", np.load(bench.output, mmap_mode="r")[-100:].ravel(), f["x"][-100:] @ h[0].conj(), 1e-5)
        filters = "shuffle, deflate" if shuffle else "deflate"
        results.append([f"{chunk[0]} × {chunk[1]}", filters, f"{ours:.1f} s", f"{peak:.0f} MB", f"{theirs:.1f} s", times(theirs / ours)])
        path.unlink()
    title = f"hdf5: one beam from {SIZE / 2**30:g} GiB of complex64, {SENSORS} sensors"
    table(title, ["Chunk", "Filters", "bfkit apply", "Peak memory", "h5py reading", "Speed-up"], results)
