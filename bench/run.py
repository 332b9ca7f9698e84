"""Time bfkit beside NumPy, check that their answers agree, and print Markdown tables.

Needs Linux, Go, GNU time, and NumPy and SciPy on the system's OpenBLAS. The
memory and hdf5 sections need 9 GB of temporary space, and hdf5 needs h5py.
"""

import argparse
import os
import re
import subprocess
import tempfile
from pathlib import Path

# An OpenBLAS that is older than the processor falls back on narrower kernels, which would flatter bfkit.
if "avx512dq" in Path("/proc/cpuinfo").read_text().split():
    os.environ.setdefault("OPENBLAS_CORETYPE", "SkylakeX")

import numpy as np
from scipy.linalg import blas

import cells
import peers
import radar
from harness import CORES, Bench, agree, best_peer, go_benchmarks, go_rates, ms, openblas, table, times


def scatter(bench):
    rows = []
    for sensors, snapshots in [(100, 200), (256, 512), (512, 1024), (64, 20000)]:
        path = bench.scene(sensors, snapshots)
        x = np.load(path)
        ours = bench.time("scatter", path)
        got = dict(np.load(bench.output))
        runs = [
            best_peer(lambda: peers.plain(x), threads=[CORES]),
            best_peer(lambda: peers.tuned(x), lambda: peers.tuned(x, invert=True)),
            best_peer(lambda: peers.tuned(x, leave_out=True), lambda: peers.tuned(x, invert=True, leave_out=True)),
        ]
        for _, (z, u, _) in runs:
            agree("scatter", got["scatter"], z, 1e-6)
            agree("weights", got["u"] / u, 1, 1e-6)
        name = f"{sensors}x{snapshots}"
        alone = min(go_benchmarks("./scatter", f"Estimate/^{name}$", "ns/op", CORES)[f"Estimate/{name}"]) / 1e9
        ratios = [f"{ms(seconds)}: {times(seconds / ours)}, {times(seconds / alone)}" for seconds, _ in runs]
        rows.append([f"{sensors} × {snapshots}", ms(ours), ms(alone), *ratios])
    rows.append(["start-up alone", ms(bench.time("--version")), "", "", "", ""])
    header = ["N × n", "Whole process", "Estimator alone", "Plain peer", "Tuned peer", "Tuned peer with bfkit's update"]
    table("scatter: the peers' compute alone, and how many times as fast the process and the estimator are", header, rows)


def spikes(bench):
    rows = []
    for sensors in [256, 512, 1024]:
        path = bench.folder / "scatter.npz"
        bench.run("scatter", bench.scene(sensors, 2 * sensors), output=path)
        ours = bench.time("spikes", path)
        z = np.load(path)["scatter"]
        theirs, (values, _) = best_peer(lambda: np.linalg.eigh(z))
        got = np.load(bench.output)
        agree("eigenvalues", got["eigenvalues"], values[::-1], 1e-12)
        v = got["eigenvectors"]
        agree("eigenvectors", z @ v, v * values[::-1][: v.shape[1]], 1e-10)
        rows.append([sensors, ms(ours), ms(theirs), times(theirs / ours)])
    table("spikes: the whole process against numpy.linalg.eigh alone", ["N", "bfkit", "NumPy", "Speed"], rows)


def apply(bench):
    path, rows = bench.long_capture(64, 5e8), []
    x = np.load(path)
    for count in [1, 181]:
        weights, h = bench.beams(count, 64)
        ours = bench.time("apply", path, "--weights", weights)
        h = h.conj().T.astype(np.complex64)
        out = np.empty((len(x), count), np.complex64)
        product, _ = best_peer(lambda: np.matmul(x, h, out=out))
        loaded, _ = best_peer(lambda: np.load(path) @ h, threads=[CORES])
        agree("beams", np.load(bench.output, mmap_mode="r").reshape(out.shape)[::97], out[::97], 1e-4)
        rows.append([count, ms(ours), f"{x.nbytes / ours / 1e9:.1f} GB/s", times(loaded / ours), times(product / ours)])
    header = ["Beams", "bfkit", "Input rate", "Against NumPy's load and product", "Against OpenBLAS's product alone"]
    table("apply: the whole process, on 500 MB of complex64 from 64 sensors, cached", header, rows)


def parquet(bench):
    path = bench.long_capture(64, 5e8)
    weights, _ = bench.beams(1, 64)
    bench.run("convert", path, "-o", "capture.parquet")
    bench.run("apply", path, "--weights", weights)
    want = np.load(bench.output)
    ours = bench.time("apply", "capture.parquet", "--weights", weights)
    agree("beams from parquet", np.load(bench.output), want, 0)
    rate = f"{path.stat().st_size / ours / 1e6:.0f} MB/s"
    table("parquet: apply with one beam, on the same capture as snappy floats", ["bfkit", "Read rate"], [[ms(ours), rate]])


def threads(bench):
    jobs = {f"scatter, {n} × {2 * n}": ["scatter", bench.scene(n, 2 * n)] for n in [256, 512, 1024]}
    jobs["scatter, 256 × 5120"] = ["scatter", bench.scene(256, 5120)]
    jobs["weights, on the small cells"] = ["weights", *cells.small_cells(bench), "--look", 0]
    jobs["beamform, on the 32 channels"] = ["beamform", *cells.wideband(bench), "--look", 0]
    rows = []
    for name, args in jobs.items():
        rounds = []
        for _ in range(3):  # in turn, since a shared host's speed drifts
            one, want = bench.time(*args, "--threads", 1), bench.output.read_bytes()
            rounds.append([one, bench.time(*args, "--threads", 2), bench.time_pair(*args, "--threads", 1)])
            if bench.output.read_bytes() != want:
                raise SystemExit(f"{name}: the output depends on the number of threads")
        one, two, pair = np.min(rounds, axis=0)
        rows.append([name, ms(one), ms(two), times(one / two), times(2 * one / pair)])
    ones, twos = (go_benchmarks("./scatter", "Estimate/^(256|512)x", "ns/op", cores) for cores in [1, 2])
    for name in ones:
        one, two = min(ones[name]) / 1e9, min(twos[name]) / 1e9
        rows.append([name.replace("Estimate/", "the estimator alone, ").replace("x", " × "), ms(one), ms(two), times(one / two), ""])
    header = ["Work", "One", "Two", "Speed-up", "Two separate processes gain"]
    table("threads: the whole process unless said, with the same bytes out", header, rows)


def kernels(bench):
    x = np.load(bench.scene(256, 512)).T
    factor = np.asfortranarray(np.linalg.cholesky(x @ x.conj().T))
    flops = 4 * 256 * 256 * 512 / 1e9
    theirs = {
        "RankK": flops / best_peer(lambda: blas.zherk(1.0, x, lower=1), threads=[1])[0],
        "Solve": flops / best_peer(lambda: blas.ztrsm(1.0, factor, x, lower=1), threads=[1])[0],
    }
    rows = [["OpenBLAS", "", f"{theirs['RankK']:.1f}", f"{theirs['Solve']:.1f}", ""]]
    flags = Path("/proc/cpuinfo").read_text().split()
    for kernel in [name for name, flag in [("avx512", "avx512f"), ("avx2", "avx2")] if flag in flags]:
        ours = go_rates("Benchmark(Peak|RankK|Solve)$", kernel)
        cells = [f"{ours[k]:.1f} ({ours[k] / ours['Peak']:.0%} of peak)" for k in theirs]
        rows.append([kernel, f"{ours['Peak']:.1f}", *cells, ", ".join(times(ours[k] / theirs[k]) for k in theirs)])
    header = ["Kernel", "Peak, in cache", "Rank-k update", "Triangular solve", "Against OpenBLAS"]
    table("kernels: GFLOP/s in complex128 on one core, N = 256, n = 512", header, rows)


def portable(_):
    rows = []
    for kernel, gonum, tags in [("sse2", "with its assembly", ""), ("portable", "in Go alone", "noasm")]:
        rates = go_rates("Benchmark(Gonum)?(RankK|Solve)$", kernel, tags)
        pairs = [(rates[k], rates["Gonum" + k]) for k in ["RankK", "Solve"]]
        rows.append([kernel, gonum, *(f"{a:.1f} against {b:.1f}, {times(a / b)}" for a, b in pairs)])
    table("portable: GFLOP/s without AVX2, against gonum's BLAS", ["Kernel", "gonum", "Rank-k update", "Triangular solve"], rows)


def growth(bench):
    rows = []
    for base, *larger in [[(256, 512), (256, 5120), (512, 1024)], [(64, 20000), (64, 200000), (128, 20000)]]:
        for sensors, snapshots in [base, *larger]:
            path = bench.scene(sensors, snapshots)
            seconds, (_, memory) = bench.time("scatter", path), bench.peak("scatter", path)
            now = np.array([sensors**2 * snapshots, seconds, sensors * snapshots, memory])
            if (sensors, snapshots) == base:
                first = now
            work, slower, data, more = map(times, now / first)
            rows.append([f"{sensors} × {snapshots}", work, f"{ms(seconds)}, {slower}", data, f"{memory:.0f} MB, {more}"])
    table("growth: scatter at ten times n and at twice N", ["N × n", "Work, N²n", "Time", "Data", "Peak memory"], rows)


def memory(bench):
    path, rows = bench.long_capture(64, 4 << 30), []
    weights, _ = bench.beams(1, 64)
    snapshots = len(np.load(path, mmap_mode="r"))
    for command, flags, limit in [("apply", ["--weights", weights], 128), ("scatter", [], 256 + 32 * snapshots / 1e6)]:
        from_file, want = bench.peak(command, path, *flags), bench.output.read_bytes()
        with subprocess.Popen(["cat", path], stdout=subprocess.PIPE) as cat:
            from_pipe = bench.peak(command, *flags, stdin=cat.stdout)
        if bench.output.read_bytes() != want:
            raise SystemExit(f"{command}: a file and a pipe give different outputs")
        rows.append([command, *(f"{size:.0f} MB, {seconds:.1f} s" for seconds, size in [from_file, from_pipe]), f"{limit:.0f} MB"])
    title = f"memory: the peak on 4 GiB of complex64, {snapshots} snapshots of 64 sensors"
    table(title, ["Command", "From a file", "From a pipe", "Limit"], rows)


def hdf5(bench):
    import chunked  # only this section needs h5py

    chunked.compare(bench)


SECTIONS = {
    f.__name__: f
    for f in [cells.cells, cells.beamform, cells.auto, cells.evaluate, scatter, spikes, apply, parquet, radar.radar, threads, kernels, portable, growth, memory, hdf5]
}


def describe(bench):
    processor = re.search(r"model name\s*: (.*)|$", Path("/proc/cpuinfo").read_text())[1] or os.uname().machine
    bench.run("--version")
    blas_version = " ".join(openblas().openblas_get_config().decode().split()[:2])
    print(f"{CORES} cores of {processor}; {bench.output.read_text().strip()}; NumPy {np.__version__}; {blas_version}.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the bfkit to time")
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; all by default")
    args = parser.parse_args()
    if unknown := set(args.sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory(prefix="bfkit-bench-") as folder:
        bench = Bench(args.binary, folder)
        describe(bench)
        for name in args.sections or SECTIONS:
            SECTIONS[name](bench)


if __name__ == "__main__":
    main()
