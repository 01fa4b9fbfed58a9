"""Prints results as Markdown. Usage: report.py RESULTS.json"""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from results import PGE_LIBRARY, DiskRow, MemoryRow, Results, Row, Series
from suites import (
    CLUSTER_TARGET,
    DISK_RESIDENT_MARGIN,
    DISK_SPACE_TARGET,
    DISK_THREADS,
    DISK_TIME_TARGET,
)

TITLES = {
    "main": "Echelon form with transformation",
    "small": "Small matrices, conversion included",
    "avx2": "AVX2 only",
}
LEGEND = (
    "Rates are n^3 / seconds in G/s, from median times. A ratio says how many times as fast as the"
    " peer pge is. Meataxe64 is compared with the whole process `pge echelonize`, the libraries"
    " with pge's C interface. Spread is (slowest - fastest) / median."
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


def summary_line(row: Row) -> list[object]:
    start: list[object] = [f"GF({row.field})", row.size]
    peer = row.fastest_peer()
    if peer is None:
        own = speed(row, row.series_of(PGE_LIBRARY))
        return [*start, own, "none ran", "", "", f"{row.target:g}", "not cross-checked"]
    ratio = row.ratio(peer)
    verdict = "met" if ratio >= row.target else "short"
    if row.absent_peers:
        verdict += f", without {' and '.join(row.absent_peers)}"
    speeds = [speed(row, row.series_of(peer.against[0])), peer.program, speed(row, peer)]
    return [*start, *speeds, f"**{ratio:.2f}**", f"{row.target:g}", verdict]


def detail_line(row: Row, series: Series) -> list[object]:
    runs = len(series.seconds)
    ratios = [f"{row.ratio(series, form):.2f} ({form})" for form in series.against]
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


def memory_table(row: MemoryRow) -> str:
    ratio = row.peak_bytes / row.input_bytes
    sizes = [mebibytes(row.input_bytes), mebibytes(row.peak_bytes)]
    verdict = "met" if ratio <= row.target else "over"
    return table(
        ["field", "n", "time", "packed input", "peak resident", "ratio", "at most", "verdict"],
        [
            [
                "GF(2)",
                row.size,
                duration(row.seconds),
                *sizes,
                f"**{ratio:.2f}**",
                row.target,
                verdict,
            ]
        ],
    )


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


def disk_targets(row: DiskRow) -> str:
    checks: list[tuple[str, float, float]] = []
    if "memory" in row.runs:
        resident = max(usage.peak_resident for usage in row.runs["disk"])
        space = max(usage.peak_disk for usage in row.runs["disk"])
        checks += [
            (
                "time on disk / in memory",
                row.median("disk") / row.median("memory"),
                DISK_TIME_TARGET,
            ),
            ("peak resident, MiB", resident / 2**20, (row.budget + DISK_RESIDENT_MARGIN) / 2**20),
            ("peak disk / input", space / row.input_bytes, DISK_SPACE_TARGET),
        ]
    if "cluster" in row.runs:
        ratio = row.median("cluster") / row.median("disk")
        checks.append(("time on the cluster / on disk", ratio, CLUSTER_TARGET))
    return table(
        ["figure", "value", "at most", "verdict"],
        (
            [name, f"**{figure(value)}**", f"{most:g}", "met" if value <= most else "over"]
            for name, value, most in checks
        ),
    )


def markdown(results: Results) -> str:
    parts = ["\n".join(f"- {name}: {value}" for name, value in results.facts.items()), LEGEND]
    for suite, title in TITLES.items():
        if rows := [row for row in results.rows if row.suite == suite]:
            parts += [
                f"## {title}",
                table(
                    ["field", "n", "pge", "fastest peer", "peer", "ratio", "target", "verdict"],
                    map(summary_line, rows),
                ),
                table(
                    ["field", "n", "program", "setting", "median", "spread", "G/s", "ratio"],
                    (detail_line(row, series) for row in rows for series in row.series),
                ),
            ]
    if results.memory:
        parts += ["## Peak memory of `pge echelonize`", memory_table(results.memory)]
    if disk := results.disk:
        parts += [
            f"## On disk: GF(2), n = {disk.size}, {mebibytes(disk.input_bytes)}",
            DISK_LEGEND,
            usage_table(disk),
            disk_targets(disk),
        ]
    return "\n\n".join(parts)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(markdown(Results.load(Path(sys.argv[1]))))
