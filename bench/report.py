"""Prints results as Markdown. Usage: report.py RESULTS.json"""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from results import PGE_LIBRARY, MemoryRow, Results, Row, Series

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
    sizes = [f"{count / 2**20:.0f} MiB" for count in (row.input_bytes, row.peak_bytes)]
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
    return "\n\n".join(parts)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(markdown(Results.load(Path(sys.argv[1]))))
