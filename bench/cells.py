"""The sections of run.py that time many cells, whole process against whole process."""

import os
import subprocess
import sys

import numpy as np

from harness import CORES, ROOT, agree, in_turn, ms, table, times

CELLS = 10000
GRID = ["--grid", "-60:1:60"]
SAMPLE = ["--estimator", "scm"]


def small_cells(bench):
    """Return the arguments that name 10,000 cells of 8 × 128 complex64."""
    if not (bench.folder / "cells.npy").exists():
        scene = ["--sensors", 8, "--snapshots", 128 * CELLS, "--interferers", "-35,25", "--precision", "single"]
        bench.run("simulate", *scene, "-o", "cells.npy")
    return ["cells.npy", "--block", 128]


def wideband(bench):
    return [*bench.audio(), "--fft", 512, "--block", 128]


def peer(bench, task, method, path, looks, precision="float32", output=os.devnull, threads=CORES):
    command = [sys.executable, ROOT / "bench/batched.py", task, method, path, output, looks, threads, precision]
    subprocess.run(list(map(str, command)), cwd=bench.folder, check=True)


def check(bench, args, task, method, looks):
    """Stop unless bfkit's answer is the peer's."""
    bench.run(*args, *(["--min-wng", -300] if task == "beamform" else []))  # the peer has no floor on white-noise gain
    got = np.load(bench.output)
    if task != "beamform":
        got = got["power" if task == "scan" else "weights"]
    for precision, tol in [("float64", 1e-6), ("float32", 2e-2)]:
        peer(bench, task, method, args[1], looks, precision, "peer.npy")
        want = np.load(bench.folder / "peer.npy").reshape(got.shape)
        inner = slice(1, -1) if task == "scan" else slice(None)  # bfkit allows for the padding of the end frames
        agree(f"{task} by {method} in {precision}", got[inner], want[inner], tol)


def against_peers(bench, title, jobs):
    """Each job is its name, bfkit's arguments, and the peer's method and number of looks."""
    rows = []
    for name, args, method, looks in jobs:
        task = args[0]
        if method == args[args.index("--method") + 1]:
            check(bench, args, task, method, looks)
        ours, *theirs = in_turn(
            lambda: bench.run(*args, output=os.devnull),
            *(lambda count=count: peer(bench, task, method, args[1], looks, threads=count) for count in sorted({1, CORES})),
        )
        rows.append([name, ms(ours), f"{ms(min(theirs))}, `{method}`", times(min(theirs) / ours)])
    table(title, ["Work", "bfkit", "NumPy", "Speed"], rows)


def cells(bench):
    capture = small_cells(bench)
    jobs = [(f"`weights`, `{m}`", ["weights", *capture, "--look", 0, "--method", m], "smi", 1) for m in ["smi", "spiked"]]
    jobs += [(f"`scan` at 121 angles, `{m}`", ["scan", *capture, *GRID, *SAMPLE, "--method", m], m, 121) for m in ["bartlett", "capon"]]
    against_peers(bench, f"cells: {CELLS:,} blocks of 8 sensors × 128 snapshots", jobs)


def beamform(bench):
    capture = wideband(bench)
    jobs = [
        (f"`beamform`, `{m}`{words}", ["beamform", *capture, "--look", look, "--method", m], "das" if m == "das" else "smi", looks)
        for words, look, looks in [("", 0, 1), (", 61 looks", "-60:2:60", 61)]
        for m in ["das", "smi", "spiked"]
    ]
    jobs += [(f"`scan` at 121 angles, `{m}`", ["scan", *capture, *GRID, *SAMPLE, "--method", m], m, 121) for m in ["bartlett", "capon"]]
    against_peers(bench, "beamform: 30 s of 32 channels at 16 kHz, 512-point FFT, blocks of 128 frames", jobs)


def auto(bench):
    rows = []
    for name, args in [("`weights` on the cells", ["weights", *small_cells(bench)]), ("`beamform`", ["beamform", *wideband(bench)])]:
        ours, spiked = in_turn(*(lambda m=m: bench.run(*args, "--look", 0, "--method", m, output=os.devnull) for m in ["auto", "spiked"]), rounds=3)
        rows.append([name, ms(ours), times(ours / spiked)])
    table("auto: the same two captures", ["Work", "bfkit", "Time against `spiked`"], rows)


def evaluate(bench):
    runs = [lambda s=s: bench.run("evaluate", *wideband(bench), "--look", 0, "--time", f"0:{s}") for s in [4, 16]]
    short, long = in_turn(*runs, rounds=2)
    table("evaluate: every method, on the start of the 32 channels", ["4 s of it", "16 s of it"], [[ms(short), ms(long)]])
