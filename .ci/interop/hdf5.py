"""Usage: hdf5.py BFKIT [CASES]

Writes datasets of random shapes, chunks, types and filters with h5py, and checks
that `bfkit convert` reads what h5py does.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np


def random_options(rng, shape):
    """Return keywords for create_dataset, which between them reach every chunk index."""
    if rng.random() < 0.15:
        return {}
    # A chunk may overhang an axis that can grow.
    limit = [rng.choice([n, n, 2 * n, None]) for n in shape]
    chunks = [int(rng.choice([1, n, rng.integers(1, (most or 2 * n) + 1)])) for n, most in zip(shape, limit)]
    return {
        "chunks": tuple(chunks),
        "maxshape": tuple(limit),
        "compression": rng.choice([None, "gzip", "lzf"]),
        "shuffle": rng.random() < 0.5,
        "fletcher32": rng.random() < 0.3,
    }


def write(rng, path):
    """Write a dataset x, in part or whole, and return it as h5py reads it."""
    shape = [int(np.exp(rng.uniform(1.2, top))) for top in rng.permutation([[8, 2.5], [4, 3, 2.5]][rng.integers(2)])]
    dtype = np.dtype(rng.choice(["<", ">"]) + rng.choice("i1 u1 i2 u2 i4 u4 i8 f2 f4 f8 c8 c16".split()))
    values = rng.integers(0, rng.choice([2, 128]), (2, *shape))
    x = (values[0] + 1j * values[1] if dtype.kind == "c" else values[0]).astype(dtype)
    settings = {"libver": rng.choice(["earliest", "latest"]), "userblock_size": rng.choice([0, 512]), "track_order": rng.random() < 0.3}
    with h5py.File(path, "w", **settings) as f:
        for i in range(rng.choice([0, 40])):
            f[f"other{i}"] = i
        fill = {"fillvalue": 3} if dtype.kind != "c" and rng.random() < 0.5 else {}
        dataset = f.create_dataset("x", shape, dtype, **fill, **random_options(rng, shape))
        part = tuple(slice(rng.integers(n), None) for n in shape) if rng.random() < 0.3 else ...
        dataset[part] = x[part]
    with h5py.File(path) as f:
        return f["x"][...]


def check(bfkit, seed, folder):
    rng = np.random.default_rng(seed)
    x = write(rng, folder / "x.h5")
    axis = rng.choice([k for k, n in enumerate(x.shape) if n <= 4096])
    rows = rng.choice([":", ":", "1::2", "::-1"])
    want = np.moveaxis(x, axis, -1).reshape(-1, x.shape[axis])[slice(*(int(n) if n else None for n in rows.split(":")))]
    command = [bfkit, "convert", "x.h5", "--sensor-axis", str(axis), f"--rows={rows}", "-o", "x.npy"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode or not np.array_equal(np.load(folder / "x.npy"), want):
        raise SystemExit(f"seed {seed}: {x.dtype} {x.shape} differs from h5py. {done.stderr}")


def main():
    bfkit, cases = Path(sys.argv[1]).resolve(), int(sys.argv[2]) if len(sys.argv) > 2 else 200
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(cases):
            check(bfkit, seed, Path(folder))
    print(f"{cases} random HDF5 datasets agree with h5py")


if __name__ == "__main__":
    main()
