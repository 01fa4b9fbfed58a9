"""Prints results as Markdown. Usage: report.py RESULTS.json"""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from results import PGE_LIBRARY, CharpolyRow, DiskRow, MemoryRow, Results, Row, Series
from suites import DISK_THREADS, FFLAS, FLINT, MEATAXE64

TITLES = {
    "main": "Echelon form with transformation",
    "small": "Small matrices, conversion included",
    "avx2": "AVX2 only",
}
NOTES = {
    "avx2": "pge runs under `PGE_ISA=avx2`, and FFLAS-FFPACK on OpenBLAS's Haswell kernels."
    " Meataxe64 takes part only if it too uses no AVX-512."
}
LEGEND = (
    "Rates are n^3 / seconds in G/s, from median times. A ratio says how many times as fast as the"
    " peer pge is. Meataxe64 is compared with the whole process `pge echelonize`, the libraries"
    " with pge's C interface. Spread is (slowest - fastest) / median."
)
BASELINE_COLUMN = "against the baseline"
BASELINE_LEGEND = (
    "Against the baseline, a speed is pge's over the baseline's, so more is better. A row's summary"
    " takes both in the form that meets its fastest peer. Peak memory is also pge's over the"
    " baseline's, so there less is better."
)
DISK_LEGEND = (
    "All runs wrote the same bytes. Sizes are the largest of any round. Peak disk is that of the"
    " run directory, sampled, with hard links counted once. Read and written count system calls;"
    " the device columns leave out what the page cache served."
)


def table(heading: Sequence[str], lines: Iterable[Sequence[object]]) -> str:
    everything = [heading, ["---"] * len(heading), *lines]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in everything)


def figure(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:#.3g}".rstrip(".")


def duration(seconds: float) -> str:
    if seconds >= 1:
        return f"{figure(seconds)} s"
    return f"{figure(seconds * 1e3)} ms" if seconds >= 1e-3 else f"{figure(seconds * 1e6)} µs"


def speed(row: Row, series: Series) -> str:
    return duration(series.median) if row.suite == "small" else f"{figure(row.rate(series))} G/s"


def summary_cells(row: Row) -> dict[str, object]:
    peer = row.fastest_peer()
    form = peer.against[0] if peer else PGE_LIBRARY
    name = peer.program if peer else "none ran to cross-check"
    if peer and row.absent_peers:
        name += f" (without {' and '.join(row.absent_peers)})"
    cells: dict[str, object] = {
        "field": f"GF({row.field})",
        "n": row.size,
        "pge": speed(row, row.series_of(form)),
        "fastest peer": name,
        "peer": speed(row, peer) if peer else "",
        "ratio": f"**{row.ratio(peer):.2f}**" if peer else "",
    }
    if gain := row.against_baseline(form):
        cells[BASELINE_COLUMN] = f"**{gain:.2f}**"
    return cells


def summary_table(rows: list[Row]) -> str:
    lines = [summary_cells(row) for row in rows]
    return table(list(lines[0]), (list(line.values()) for line in lines))


def detail_line(row: Row, series: Series) -> list[object]:
    runs = len(series.seconds)
    ratios = [f"{row.ratio(series, form):.2f} ({form})" for form in series.against]
    if gain := row.against_baseline(series.program):
        ratios.append(f"{gain:.2f} ({BASELINE_COLUMN})")
    return [
        f"GF({row.field})",
        row.size,
        series.program,
        series.setting,
        duration(series.median),
        f"{series.spread:.0%} of {runs} runs" if runs > 1 else "run once",
        figure(row.rate(series)),
        ", ".join(ratios),
    ]


def charpoly_table(rows: list[CharpolyRow]) -> str:
    programs = (PGE_LIBRARY, MEATAXE64, FFLAS, FLINT)

    def cell(row: CharpolyRow, program: str) -> str:
        if program not in row.seconds:
            return ""
        seconds = row.seconds[program]
        return f"over {row.limit} s" if seconds is None else duration(seconds)

    lines = (
        [f"GF({row.field})", row.size, *(cell(row, p) for p in programs), mebibytes(row.peak_bytes)]
        for row in rows
    )
    return table(["field", "n", *programs, "pge's peak resident"], lines)


def memory_table(row: MemoryRow) -> str:
    cells = {
        "field": "GF(2)",
        "n": row.size,
        "time": duration(row.seconds),
        "packed input": mebibytes(row.input_bytes),
        "peak resident": mebibytes(row.peak_bytes),
        "ratio": f"**{row.peak_bytes / row.input_bytes:.2f}**",
    }
    if baseline := row.baseline_peak_bytes:
        cells[BASELINE_COLUMN] = f"**{row.peak_bytes / baseline:.2f}** of {mebibytes(baseline)}"
    return table(list(cells), [list(cells.values())])


def mebibytes(count: int) -> str:
    return f"{count / 2**20:.0f} MiB"


def usage_table(row: DiskRow) -> str:
    sizes = ("peak_resident", "peak_disk", "read", "written", "device_read", "device_written")
    blocks = row.cluster_block_size or "automatic"
    names = {
        "memory": f"in memory, {DISK_THREADS} threads",
        "disk": f"on disk, {DISK_THREADS} threads, --memory {mebibytes(row.budget)}",
        "cluster": f"{DISK_THREADS} one-thread workers, block size {blocks}",
    }
    lines = []
    for way, runs in row.runs.items():
        times = ", ".join(duration(usage.seconds) for usage in runs)
        most = [mebibytes(max(getattr(usage, size) for usage in runs)) for size in sizes]
        if way == "cluster":
            times += f" (after up to {duration(max(usage.start for usage in runs))} to start)"
            most = [""] * len(sizes)
        lines.append([names[way], duration(row.median(way)), times, *most])
    return table(["run", "median", "times", *(size.replace("_", " ") for size in sizes)], lines)


def disk_ratios(row: DiskRow) -> str:
    ratios = {}
    if "memory" in row.runs:
        space = max(usage.peak_disk for usage in row.runs["disk"])
        ratios["time on disk / in memory"] = row.median("disk") / row.median("memory")
        ratios["peak disk / input"] = space / row.input_bytes
    if "cluster" in row.runs:
        ratios["time on the cluster / on disk"] = row.median("cluster") / row.median("disk")
    return table(["figure", "value"], ([name, f"**{figure(ratios[name])}**"] for name in ratios))


def markdown(results: Results) -> str:
    parts = ["\n".join(f"- {name}: {value}" for name, value in results.facts.items()), LEGEND]
    if "baseline" in results.facts:
        parts.append(BASELINE_LEGEND)
    for suite, title in TITLES.items():
        if rows := [row for row in results.rows if row.suite == suite]:
            parts += [
                f"## {title}",
                *([NOTES[suite]] if suite in NOTES else []),
                summary_table(rows),
                table(
                    ["field", "n", "program", "setting", "median", "spread", "G/s", "ratio"],
                    (detail_line(row, series) for row in rows for series in row.series),
                ),
            ]
    if results.charpoly:
        parts += ["## Characteristic polynomial", charpoly_table(results.charpoly)]
    if results.memory:
        parts += ["## Peak memory of `pge echelonize`", memory_table(results.memory)]
    if disk := results.disk:
        parts += [
            f"## On disk: GF(2), n = {disk.size}, {mebibytes(disk.input_bytes)}",
            DISK_LEGEND,
            usage_table(disk),
            disk_ratios(disk),
        ]
    return "\n\n".join(parts)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(markdown(Results.load(Path(sys.argv[1]))))
