"""The radar chain, from a capture card's file to targets, in bfkit and in NumPy."""

import os
import subprocess

import numpy as np
from scipy import fft, optimize

from harness import CORES, best, best_peer, table, times

LOOPS, TX, RX, SAMPLES = 128, 2, 4, 256
FRAMES = 60
PFA = 1e-8
TRAIN, RANK, GUARD, STRIDE, LOOKS = 32, 24, 2, 2, 16
PROFILE = f"""channelCfg 15 3 0
adcCfg 2 1
profileCfg 0 77 40 6 60 0 0 30 1 {SAMPLES} 5000 0 0 30
chirpCfg 0 0 0 0 0 0 0 1
chirpCfg 1 1 0 0 0 0 0 2
frameCfg 0 1 {LOOPS} 0 100 1 0
"""


class Chain:
    """Range, Doppler, beams and OS-CFAR as bfkit's defaults have them, made as fast as we know how.

    It works in single precision, counts training cells in place of sorting them,
    and only finds the peaks: it neither weighs their sidelobes nor climbs to their bearings.
    """

    def __init__(self, workers):
        self.workers = workers
        fast, slow = np.arange(SAMPLES) / SAMPLES, (np.arange(LOOPS) + 0.5) / LOOPS
        self.window = (np.sin(np.pi * slow)[:, None, None] ** 2 * np.sin(np.pi * fast) ** 2).astype(np.float32)
        self.sines = (2 * np.arange(LOOKS) + 1) / LOOKS - 1
        sensor = np.arange(TX * RX)
        cycles = self.sines[:, None] * sensor / 2 + fft.fftfreq(LOOPS)[:, None, None] * (sensor // RX) / TX
        self.weights = np.exp(-2j * np.pi * cycles).astype(np.complex64)
        self.cells = np.array([self.training(r) for r in range(SAMPLES)])
        self.threshold = np.float32(optimize.brentq(lambda t: np.prod(1 / (1 + t / (TRAIN - np.arange(RANK)))) - PFA, 1, 100))

    @staticmethod
    def training(r):
        cells = np.r_[r - GUARD - 1 : -1 : -STRIDE] if r > GUARD else np.zeros(0, int)
        cells = np.r_[cells, r + GUARD + 1 : SAMPLES : STRIDE]
        return cells[np.argsort(abs(cells - r), kind="stable")[:TRAIN]]

    def frame(self, numbers):
        """Return the (range bin, Doppler bin, azimuth) of each peak over the threshold."""
        pairs = numbers.reshape(-1, 2, 2)
        x = np.empty((len(pairs), 2, 2), np.float32)
        for k in range(2):
            x[:, k, 0], x[:, k, 1] = pairs[:, 0, k], pairs[:, 1, k]
        x = x.view(np.complex64).reshape(LOOPS, TX * RX, SAMPLES)
        x *= self.window
        power = np.abs(self.weights @ fft.fft2(x, axes=(0, 2), overwrite_x=True, workers=self.workers))
        power *= power
        by_range = np.ascontiguousarray(power.reshape(-1, SAMPLES).T)
        bound, under = by_range / self.threshold, np.zeros(by_range.shape, np.uint8)
        for cells in self.cells.T:
            under += by_range[cells] < bound
        peaks = []
        for r, at in zip(*np.nonzero(under >= RANK)):
            d, look = divmod(at, LOOKS)
            around = power[np.arange(d - 1, d + 2) % LOOPS, max(0, look - 1) : look + 2, max(0, r - 1) : r + 2]
            if power[d, look, r] == around.max():
                peaks.append((r, (d + LOOPS // 2) % LOOPS - LOOPS // 2, np.degrees(np.arcsin(self.sines[look]))))
        return peaks

    def file(self, path):
        return [self.frame(numbers) for numbers in np.fromfile(path, "<i2").reshape(-1, 2 * LOOPS * TX * RX * SAMPLES)]


def piped(bench, *args):
    """Run range | detect."""
    with subprocess.Popen([bench.binary, "range", *args], stdout=subprocess.PIPE, cwd=bench.folder) as first:
        bench.run("detect", stdin=first.stdout, output=os.devnull)
    if first.returncode:
        raise SystemExit("bfkit range failed")


def radar(bench):
    (bench.folder / "profile.cfg").write_text(PROFILE)
    for name, frames in [("adc.bin", FRAMES), ("long.bin", 5 * FRAMES)]:
        bench.run("simulate", "--radar", "profile.cfg", "--frames", frames, "-o", name)
    card = ["adc.bin", "--radar", "profile.cfg"]
    ours = bench.time("detect", *card)
    found = np.genfromtxt(bench.output, delimiter=",", names=True)
    pipe, _ = best(lambda: piped(bench, *card))
    chains = [Chain(workers) for workers in {1, CORES}]
    theirs, peaks = best_peer(*(lambda c=c: c.file(bench.folder / "adc.bin") for c in chains), threads=[1])
    strong = found[found["snr_db"] > 20]
    for row in strong:
        want = np.array([row["range_bin"], row["doppler_bin"], row["azimuth_deg"]])
        if not any((abs(want - peak) < [1, 1, 6]).all() for peak in peaks[int(row["frame"])]):
            raise SystemExit(f"radar: NumPy has no peak at {want}")
    if len(strong) != 3 * FRAMES:
        raise SystemExit(f"radar: {len(strong)} rows for {3 * FRAMES} targets")
    memory = {
        command: " and ".join(f"{bench.peak(command, name, *card[1:], output=os.devnull)[1]:.0f} MB" for name in ["adc.bin", "long.bin"])
        for command in ["detect", "range"]
    }
    rows = [
        ["detect", f"{FRAMES / ours:.0f}", times(theirs / ours), memory["detect"]],
        ["range \\| detect", f"{FRAMES / pipe:.0f}", times(theirs / pipe), memory["range"] + ", for range"],
        ["NumPy", f"{FRAMES / theirs:.0f}", "", ""],
    ]
    header = ["Chain", "Frames a second", "Against NumPy", f"Peak memory at {FRAMES} and {5 * FRAMES} frames"]
    table(f"radar: from a raw file of {LOOPS} × {TX * RX} × {SAMPLES} frames to targets", header, rows)
