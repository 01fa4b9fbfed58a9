"""Draws the speed ratio to the fastest peer for each field. Usage: chart.py RESULTS.json OUT.svg"""

import math
import sys
from html import escape
from pathlib import Path

from results import Results, Row, Series

WIDTH = 820
PLOT_LEFT, PLOT_RIGHT = 190, 630
HEADING_HEIGHT, PANEL_TITLE_HEIGHT = 56, 36
ROW_HEIGHT, BAR_HEIGHT = 26, 16
INK, FAINT, GRID = "#1f2328", "#59636e", "#d8dee4"
BAR = "#4c92d9"
PANELS = {"main": "All of the processor's instructions", "avx2": "AVX2 only"}
"""The suites that are drawn, with their titles."""

Comparison = tuple[Row, Series]
"""A row and its fastest peer."""


def text(x: float, y: float, words: str, anchor: str = "start", style: str = "") -> str:
    attributes = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" {style}'.rstrip()
    return f"<text {attributes}>{escape(words)}</text>"


def note(x: float, y: float, words: str, anchor: str = "start") -> str:
    return text(x, y, words, anchor, f'fill="{FAINT}"')


def box(x: float, middle: float, width: float, height: float, colour: str) -> str:
    place = f'x="{x:.1f}" y="{middle - height / 2:.1f}"'
    return f'<rect {place} width="{width:.1f}" height="{height}" fill="{colour}"/>'


def heading(results: Results) -> list[str]:
    title = "Echelon form with transformation: pge's speed as a multiple of the fastest peer's"
    return [
        text(16, 26, title, style='font-size="16" font-weight="bold"'),
        note(16, 46, results.facts["processor"]),
    ]


def grid(top_ratio: int, scale: float, top: float, bottom: float) -> list[str]:
    """Upright lines at whole ratios; the darker one, at 1, is the peer's own speed."""
    parts = []
    middle, height = (top + bottom) / 2, bottom - top
    for ratio in range(0, top_ratio + 1, math.ceil(top_ratio / 12)):
        x = PLOT_LEFT + ratio * scale
        parts += [box(x - 0.5, middle, 1, height, GRID), note(x, bottom + 16, f"{ratio}", "middle")]
    return [*parts, box(PLOT_LEFT + scale - 0.5, middle, 1, height, FAINT)]


def bar(row: Row, peer: Series, middle: float, scale: float) -> list[str]:
    ratio, baseline = row.ratio(peer), middle + 4.5
    return [
        text(16, baseline, f"GF({row.field})"),
        note(PLOT_LEFT - 10, baseline, f"n = {row.size}", "end"),
        box(PLOT_LEFT, middle, ratio * scale, BAR_HEIGHT, BAR),
        text(PLOT_RIGHT + 54, baseline, f"{ratio:.2f}", "end", 'font-weight="bold"'),
        note(PLOT_RIGHT + 70, baseline, peer.program),
    ]


def comparisons(results: Results, suite: str) -> list[Comparison]:
    rows = (row for row in results.rows if row.suite == suite)
    return [(row, peer) for row in rows if (peer := row.fastest_peer())]


def panel(title: str, bars: list[Comparison], top_ratio: int, y: float) -> tuple[list[str], float]:
    """Draws one suite from `y` down. Returns its parts, and where it ends."""
    scale = (PLOT_RIGHT - PLOT_LEFT) / top_ratio
    top = y + PANEL_TITLE_HEIGHT
    bottom = top + ROW_HEIGHT * len(bars)
    parts = [
        text(16, top - 12, title, style='font-weight="bold"'),
        note(PLOT_RIGHT + 70, top - 12, "fastest peer"),
        *grid(top_ratio, scale, top, bottom),
    ]
    for index, (row, peer) in enumerate(bars):
        parts += bar(row, peer, top + ROW_HEIGHT * (index + 0.5), scale)
    end = bottom + 32
    if absent := sorted({name for row, _ in bars for name in row.absent_peers}):
        parts.append(note(16, end + 6, f"Measured without {', '.join(absent)}."))
        end += 20
    return parts, end


def svg(results: Results) -> str:
    panels = {PANELS[suite]: bars for suite in PANELS if (bars := comparisons(results, suite))}
    if not panels:
        sys.exit("The results hold no row of the suites main and avx2 in which a peer ran.")
    top_ratio = math.ceil(max(row.ratio(peer) for bars in panels.values() for row, peer in bars))
    parts = heading(results)
    height: float = HEADING_HEIGHT
    for title, bars in panels.items():
        drawn, height = panel(title, bars, top_ratio, height)
        parts += drawn
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}"'
        f' viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13" fill="{INK}">'
    )
    return "\n".join([opening, box(0, height / 2, WIDTH, height, "white"), *parts, "</svg>\n"])


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    Path(sys.argv[2]).write_text(svg(Results.load(Path(sys.argv[1]))))
