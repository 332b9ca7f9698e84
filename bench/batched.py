"""Plain beamformers on many cells in batched NumPy: the peers that bfkit's whole process is timed against.

    batched.py TASK METHOD INPUT OUTPUT LOOKS THREADS PRECISION

Each is a script as a practised user would tune it: it maps its input, takes cells in
batches that stay in cache, and shares the batches among threads. None screens its input.
They are timed in single precision, and run again in double to check bfkit's answers.
"""

import os
import sys

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its threads only slow small products

from concurrent.futures import ThreadPoolExecutor

import numpy as np

BLOCK, FFT, RATE = 128, 512, 16000
CHANNELS, PITCH, SPEED = 32, 0.02, 343
HOP = FFT // 2
BATCH = 250  # small cells


def line(sensors, spacing, degrees):
    """Return the unit steering vectors (..., sensors, looks) for spacings in wavelengths."""
    lead = np.multiply.outer(spacing, np.outer(np.arange(sensors), np.sin(np.radians(degrees))))
    return np.exp(2j * np.pi * lead) / np.sqrt(sensors)


def covariance(x):
    """Return the sample covariance of each cell (snapshots, sensors).

    As a real product of an array with itself it goes to syrk, and needs no conjugated copy.
    """
    parts = x.view(x.real.dtype)
    g = parts.swapaxes(1, 2) @ parts
    r = np.empty((len(x), x.shape[2], x.shape[2]), x.dtype)
    np.add(g[:, ::2, ::2], g[:, 1::2, 1::2], out=r.real)
    np.subtract(g[:, 1::2, ::2], g[:, ::2, 1::2], out=r.imag)
    return r * (1 / x.shape[1])


def smi(x, a):
    h = np.linalg.solve(covariance(x), a)
    return h / (a.conj() * h).sum(axis=1, keepdims=True)


def spectrum_of(method, a):
    """Return the function from cells to their spectra."""
    if a.ndim == 2:  # the same directions in every cell, so a whole batch is one real product
        outer = (a[:, None] * a.conj()).reshape(-1, a.shape[1]).T.copy().view(a.real.dtype).T

        def forms(r):
            return r.reshape(len(r), -1).view(outer.dtype) @ outer
    else:
        rows = a.swapaxes(1, 2).copy()
        parts = rows.view(a.real.dtype)

        def forms(r):
            return np.einsum("bki,bki->bk", (rows @ r.swapaxes(1, 2)).view(parts.dtype), parts)

    if method == "bartlett":
        return lambda x: forms(covariance(x))
    return lambda x: 1 / forms(np.linalg.inv(covariance(x)))


def small_cells(task, method, path, degrees, each, real):
    x = np.load(path, mmap_mode="r")
    x = np.asarray(x, np.promote_types(real, "c8")).reshape(-1, BLOCK, x.shape[1])
    a = line(x.shape[2], 0.5, degrees).astype(x.dtype)
    batches = [x[first : first + BATCH] for first in range(0, len(x), BATCH)]
    if task == "scan":
        spectrum = spectrum_of(method, a)
        return np.concatenate(list(each(lambda x: 10 * np.log10(spectrum(x)), batches)))
    return np.concatenate(list(each(lambda x: smi(x, a[None]), batches)))


def wideband(task, method, path, degrees, each, real):
    from scipy import fft  # NumPy's own has no single precision, and takes twice as long

    pcm = np.asarray(np.memmap(path, "<i2", "r", offset=44)).reshape(-1, CHANNELS)
    frames = -(-len(pcm) // HOP) + 1
    window = np.sin(np.pi * (np.arange(FFT) + 0.5) / FFT).astype(real)
    a = line(CHANNELS, np.fft.rfftfreq(FFT, 1 / RATE) * PITCH / SPEED, degrees).astype(np.promote_types(real, "c8"))
    scaled = window[:, None] / real(32768 * np.sqrt(HOP))

    def cells(first):
        """Return the (bins, frames, channels) to train on, and how many of the last frames are the block's own."""
        own, first = min(BLOCK, frames - first), min(first, frames - BLOCK)
        start, end = (first - 1) * HOP, (first + BLOCK) * HOP
        samples = pcm[max(start, 0) : end]
        if len(samples) < end - start:
            samples = np.pad(samples, [(max(-start, 0), max(end - len(pcm), 0)), (0, 0)])
        framed = np.lib.stride_tricks.sliding_window_view(samples, FFT, axis=0)[::HOP].swapaxes(1, 2)
        x = np.empty((BLOCK, HOP + 1, CHANNELS), a.dtype)
        for at in range(0, BLOCK, 8):
            x[at : at + 8] = fft.rfft(framed[at : at + 8] * scaled, axis=1, overwrite_x=True)
        return x.swapaxes(0, 1), own

    def beams(first):
        x, own = cells(first)
        h = a
        if method == "smi":
            h = smi(x, a)
            h[0] = a[0]  # at 0 Hz all directions are alike
        y = x[:, -own:] @ (h.conj() * real(np.sqrt(HOP / CHANNELS)))
        return fft.irfft(y.swapaxes(0, 1), axis=1) * window[:, None]

    blocks = range(0, frames, BLOCK)
    if task == "scan":
        spectrum, shares = spectrum_of(method, a), np.r_[1, [2] * (HOP - 1), 1] / FFT
        return 10 * np.log10(list(each(lambda first: shares @ spectrum(cells(first)[0]), blocks)))
    out = np.zeros((frames + 1, HOP, len(degrees)), real)
    for first, y in zip(blocks, each(beams, blocks)):
        out[first : first + len(y)] += y[:, :HOP]
        out[first + 1 : first + 1 + len(y)] += y[:, HOP:]
    return out.reshape(-1, len(degrees))[HOP : HOP + len(pcm)]


def main(task, method, path, output, looks, threads, precision):
    degrees = np.linspace(-60, 60, int(looks)) if int(looks) > 1 else np.zeros(1)
    work = wideband if path.endswith(".wav") else small_cells
    with ThreadPoolExecutor(int(threads)) as pool, open(output, "wb") as out:
        np.save(out, work(task, method, path, degrees, pool.map, getattr(np, precision)))


if __name__ == "__main__":
    main(*sys.argv[1:])
