"""Timing, test data and tables for run.py."""

import ctypes
import os
import re
import subprocess
import time
import wave
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
CORES = len(os.sched_getaffinity(0))


def openblas():
    """Return the OpenBLAS that NumPy loaded. Any other BLAS would make a feeble peer."""
    found = re.search(r"/\S*libopenblas\S*", Path("/proc/self/maps").read_text())
    library = found and ctypes.CDLL(found[0])
    if not hasattr(library, "openblas_set_num_threads"):
        raise SystemExit("NumPy must use the system's OpenBLAS: install python3-scipy and libopenblas0-pthread")
    library.openblas_get_config.restype = ctypes.c_char_p
    return library


def best(work, seconds=2.0):
    """Return the least time of work() and its result: of three runs at least, unless it is very slow."""
    times = []
    while sum(times) < (seconds if len(times) >= 3 else 5 * seconds):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def in_turn(*works, rounds=5):
    """Return the least time of each work(). They take turns, since a shared host's speed drifts."""
    least = [np.inf] * len(works)
    for _ in range(rounds):
        for i, work in enumerate(works):
            start = time.perf_counter()
            work()
            least[i] = min(least[i], time.perf_counter() - start)
    return least


def best_peer(*variants, threads=(1, CORES)):
    """Return best() of the fastest variant, with whichever number of OpenBLAS threads suits it."""
    runs = []
    for count in sorted(set(threads)):
        openblas().openblas_set_num_threads(count)
        runs += [best(work, 0.7) for work in variants]
    time.sleep(0.3)  # OpenBLAS's threads spin for a while, and would slow what is timed next
    return min(runs, key=lambda run: run[0])


def agree(what, got, want, tol):
    error = np.abs(got - want).max() / np.abs(want).max()
    if not error <= tol:
        raise SystemExit(f"{what}: the answers differ by {error:.1e}")


def table(title, header, rows):
    print(f"\n### {title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def ms(seconds):
    return f"{seconds * 1e3:.1f} ms" if seconds < 0.1 else f"{seconds * 1e3:.0f} ms"


def times(ratio):
    return f"{ratio:.2f}×" if ratio < 10 else f"{ratio:.0f}×"


class Bench:
    """The binary under test, and a folder for its files."""

    def __init__(self, binary, folder):
        self.binary, self.folder = Path(binary).resolve(), Path(folder)
        self.output = self.folder / "output"

    def run(self, *args, wrapper=(), stdin=subprocess.DEVNULL, output=None):
        """Run bfkit, with standard output going to output, or else to self.output."""
        with open(output or self.output, "wb") as out:
            command = [*wrapper, self.binary, *map(str, args)]
            done = subprocess.run(command, stdin=stdin, stdout=out, stderr=subprocess.PIPE, cwd=self.folder, check=False)
        if done.returncode:
            raise SystemExit(f"bfkit {args[0]} failed: {done.stderr.decode()}")

    def time(self, *args):
        """Return the best time of the whole process, and leave its output in self.output."""
        self.run(*args)
        return best(lambda: self.run(*args, output=os.devnull))[0]

    def time_pair(self, *args):
        """Return the best time of two copies of the process, run at once."""
        with ThreadPoolExecutor(2) as pool:
            return best(lambda: list(pool.map(lambda _: self.run(*args, output=os.devnull), range(2))))[0]

    def peak(self, *args, **streams):
        """Return the time of one run, and its peak resident memory in MB."""
        # A child of this process would be charged with this process's memory; one of GNU time is not.
        report = self.folder / "peak"
        self.run(*args, wrapper=["/usr/bin/time", "-f", "%e %M", "-o", report], **streams)
        seconds, kilobytes = report.read_text().split()
        return float(seconds), int(kilobytes) * 1024 / 1e6

    def scene(self, sensors, snapshots):
        """Return the path of a complex128 capture of the paper's scene."""
        path = self.folder / f"scene-{sensors}x{snapshots}.npy"
        if not path.exists():
            self.run("simulate", "--sensors", sensors, "--snapshots", snapshots, "--seed", 1)
            np.save(path, np.load(self.output).astype(complex))
        return path

    def long_capture(self, sensors, size):
        """Return the path of a complex64 capture of about size bytes: a scene, repeated with random phases."""
        piece = np.load(self.scene(sensors, 1 << 15)).astype(np.complex64)
        count, path = round(size / piece.nbytes), self.folder / f"long-{sensors}-{size:.0f}.npy"
        if not path.exists():
            rng = np.random.default_rng(1)
            with open(path, "wb") as out:
                header = {"descr": "<c8", "fortran_order": False, "shape": (count * len(piece), sensors)}
                np.lib.format.write_array_header_1_0(out, header)
                for _ in range(count):
                    (piece * np.exp(2j * np.pi * rng.random((len(piece), 1))).astype(np.complex64)).tofile(out)
                os.fsync(out)
        return path

    def beams(self, count, sensors):
        """Return the path of random weights, and the weights."""
        h = np.random.default_rng(2).standard_normal((count, 2 * sensors)).view(complex)
        np.save(self.folder / "weights.npy", h)
        return self.folder / "weights.npy", h

    def audio(self):
        """Return the arguments that name a WAV of three sources in impulsive noise, and its line array."""
        channels, rate, seconds = 32, 16000, 30
        arguments = ["audio.wav", "--array", "array.csv", "--speed", "air"]
        if (self.folder / "audio.wav").exists():
            return arguments
        rng, samples = np.random.default_rng(3), rate * seconds
        y = 0.02 * np.arange(channels)
        np.savetxt(self.folder / "array.csv", np.column_stack([0 * y, y, 0 * y]), delimiter=",")
        frequencies = np.fft.rfftfreq(samples, 1 / rate)
        signal = rng.standard_t(5, (samples, channels))
        for degrees, level in [(0, 1), (-35, 20), (25, 20)]:
            lead = y * np.sin(np.radians(degrees)) / 343
            spectrum = np.fft.rfft(level * rng.standard_normal(samples))
            signal += np.fft.irfft(spectrum[:, None] * np.exp(2j * np.pi * np.outer(frequencies, lead)), axis=0)
        with wave.open(str(self.folder / "audio.wav"), "wb") as out:
            out.setparams((channels, 2, rate, samples, "NONE", ""))
            out.writeframes((signal * (30000 / np.abs(signal).max())).astype("<i2").tobytes())
        return arguments


def go_benchmarks(package, pattern, unit, cores=1, kernel="", tags=""):
    """Return ten measurements, in the given unit, of each Go benchmark that matches."""
    command = ["go", "test", "-tags", tags, "-run", "^$", "-bench", pattern, "-cpu", str(cores), "-count", "10", "-benchtime", "50ms"]
    environment = {**os.environ, "BFKIT_KERNEL": kernel}
    text = subprocess.run([*command, package], cwd=ROOT, env=environment, check=True, capture_output=True, text=True).stdout
    found = {}
    for name, value in re.findall(rf"^Benchmark([^\s-]+).*\s([\d.]+) {unit}", text, re.MULTILINE):
        found.setdefault(name, []).append(float(value))
    return found


def go_rates(pattern, kernel, tags=""):
    """Return the best GFLOP/s, on one core, of each benchmark of internal/linalg that matches."""
    found = go_benchmarks("./internal/linalg", pattern, "GFLOP/s", kernel=kernel, tags=tags)
    return {name: max(rates) for name, rates in found.items()}
