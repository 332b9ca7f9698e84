"""Checks that NumPy and DuckDB find the same numbers in the files of check.sh."""

import json
import sys
import warnings
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import wavfile


def columns(table):
    return dict(zip(table["names"], table["columns"]))


def numbers(column):
    """DuckDB's JSON spells large integers, NaN and infinity as text."""
    return np.array([np.nan if v is None else float(v) for v in column])


def check_series(table, want):
    """A capture or beams: a column for each channel, or two if it is complex."""
    want = want.reshape(len(want), -1)
    parts = {"_re": want.real, "_im": want.imag} if np.iscomplexobj(want) else {"": want}
    expected = {f"ch{i}{suffix}": part[:, i] for i in range(want.shape[1]) for suffix, part in parts.items()}
    assert table["names"] == list(expected), table["names"]
    assert set(table["types"]) == {"FLOAT" if want.real.dtype == np.float32 else "DOUBLE"}
    for name, column in columns(table).items():
        assert_array_equal(numbers(column), expected[name], name)


def check_stage(table, arrays):
    """A stage file: a row for each element, whose indices give its place."""
    found = columns(table)
    member = np.array(found.pop("member"))
    re, im = numbers(found.pop("re")), numbers(found.pop("im"))
    indices = np.array([numbers(column) for column in found.values()], dtype=int)
    assert set(member) == {name for name, array in arrays.items() if array.size}
    for name in set(member):
        rows, want = member == name, arrays[name]
        shape = indices[:, rows].max(axis=1) + 1
        assert [n for n in shape if n > 1] == [n for n in want.shape if n > 1], name
        want = want.reshape(shape)[tuple(indices[:, rows])]
        assert rows.sum() == arrays[name].size, name
        assert_array_equal(re[rows], want.real, name)
        assert_array_equal(im[rows], want.imag, name)


def check_arrays(path, table):
    arrays = dict(np.load(path, allow_pickle=False))
    meta = json.loads(arrays.pop("meta").item())
    assert meta["format_version"] >= 1
    assert meta == json.loads(table["metadata"]["meta"])
    main = next(iter(arrays.values()))
    if path.stem != "truth":
        alone = np.load(path.with_suffix(".npy"), allow_pickle=False)
        assert alone.dtype == main.dtype and alone.shape == main.shape
        assert_array_equal(alone, main)
    if path.with_suffix(".wav").exists():
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", wavfile.WavFileWarning)
            rate, samples = wavfile.read(path.with_suffix(".wav"))
        assert rate == 8000
        assert_array_equal(samples, main.astype(np.float32))
    if "member" in table["names"]:
        check_stage(table, arrays)
    else:
        check_series(table, main)


def check_report(path, tables):
    """The CSV and parquet tables are one, and have the scores of the JSON."""
    parquet, csv = tables[path.stem + ".parquet"], tables[path.stem + ".csv"]
    assert parquet["names"] == csv["names"]
    for name, kind, a, b in zip(csv["names"], parquet["types"], parquet["columns"], csv["columns"]):
        if kind == "VARCHAR":
            assert [v or "" for v in a] == ["" if v is None else str(v) for v in b], name
        else:
            assert_array_equal(numbers(a), numbers(b), name)

    saved = json.loads(path.read_text())
    assert tables[path.name]["names"] == list(saved)
    assert json.loads(parquet["metadata"]["meta"]) == saved
    rows = [point for study in saved.get("studies", []) for point in study["points"]]
    rows += [look | score for c in saved.get("captures", []) for look in c["looks"] for score in look["scores"]]
    assert len(parquet["columns"][0]) == len(rows) + len(saved.get("failures", [])) > 0
    for name, kind, column in zip(parquet["names"], parquet["types"], parquet["columns"]):
        if kind == "DOUBLE":
            assert_allclose(numbers(column[: len(rows)]), numbers([row.get(name) for row in rows]), rtol=1e-12, err_msg=name)


def check_meaning():
    """Formats that agree could all be transposed or conjugated, so redo the sums."""
    x, h = np.load("capture.npy"), np.load("weights.npz")
    assert x.shape == (96, 12)
    assert_allclose(np.load("beams.npy"), x @ h["weights"].conj().T, rtol=1e-9, atol=1e-12)
    assert_allclose(np.sum(h["weights"].conj() * h["steering"], axis=1), 1)
    spikes, scatter = np.load("spikes.npz"), np.load("scatter.npy")
    v = spikes["eigenvectors"]
    assert_allclose(scatter @ v, v * spikes["eigenvalues"][: v.shape[1]], atol=1e-9 * np.abs(scatter).max())


def main():
    tables = json.loads(Path(sys.argv[1]).read_text())
    for path in sorted(Path().glob("*.parquet")):
        print(path.stem, end=" ", flush=True)
        if path.with_suffix(".json").exists():
            check_report(path.with_suffix(".json"), tables)
        else:
            check_arrays(path.with_suffix(".npz"), tables[path.name])
    check_meaning()
    print("\nNumPy and DuckDB read the same numbers from each.")


main()
