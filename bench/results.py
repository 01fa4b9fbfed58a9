"""The measurements of a run, the figures derived from them, and their JSON form."""

import json
import statistics
from dataclasses import asdict, dataclass, field
from pathlib import Path

PGE_LIBRARY = "pge"
PGE_COMMAND = "pge echelonize"
BASELINES = {PGE_LIBRARY: "baseline", PGE_COMMAND: "baseline echelonize"}
"""For each form of pge, the name of the same form of another build."""


@dataclass
class Series:
    """One program's times on one matrix, a time for each round that it ran in."""

    program: str
    setting: str
    seconds: list[float]
    against: list[str]
    """For a peer, the forms of pge that it is compared with; the first gives the row's ratio."""

    @property
    def median(self) -> float:
        return statistics.median(self.seconds)

    @property
    def spread(self) -> float:
        return (max(self.seconds) - min(self.seconds)) / self.median


@dataclass
class Row:
    suite: str
    field: str
    size: int
    seed: int
    digest: str
    absent_peers: list[str]
    series: list[Series]

    def series_of(self, program: str) -> Series:
        return next(series for series in self.series if series.program == program)

    def fastest_peer(self) -> Series | None:
        peers = (series for series in self.series if series.against)
        return min(peers, key=lambda series: series.median, default=None)

    def ratio(self, peer: Series, form: str | None = None) -> float:
        """How many times as fast as the peer pge is."""
        return peer.median / self.series_of(form or peer.against[0]).median

    def against_baseline(self, form: str) -> float | None:
        """How many times as fast as the baseline this form of pge is, if both ran."""
        medians = {series.program: series.median for series in self.series}
        baseline = medians.get(BASELINES.get(form, ""))
        return baseline / medians[form] if baseline else None

    def rate(self, series: Series) -> float:
        """n^3 / seconds, in G/s."""
        return self.size**3 / series.median / 1e9


@dataclass
class CharpolyRow:
    field: str
    size: int
    seconds: dict[str, float | None]
    """For each program that ran. It is None for one that was stopped after `limit` seconds."""
    limit: int
    peak_bytes: int
    """Of pge."""


@dataclass
class MemoryRow:
    size: int
    input_bytes: int
    peak_bytes: int
    seconds: float
    baseline_peak_bytes: int | None = None


@dataclass
class Usage:
    """What one run took. Sizes are in bytes, and are not measured for a cluster."""

    seconds: float
    start: float = 0
    """The seconds that a cluster took to start, before the run."""
    peak_resident: int = 0
    peak_disk: int = 0
    read: int = 0
    written: int = 0
    device_read: int = 0
    """The part of the reading that the page cache did not serve."""
    device_written: int = 0


@dataclass
class DiskRow:
    size: int
    input_bytes: int
    budget: int
    cluster_block_size: int
    runs: dict[str, list[Usage]]
    """For each of "memory", "disk" and "cluster" that ran, one for each round."""

    def median(self, way: str) -> float:
        return statistics.median(usage.seconds for usage in self.runs[way])


@dataclass
class Results:
    facts: dict[str, str]
    rows: list[Row] = field(default_factory=list)
    memory: MemoryRow | None = None
    disk: DiskRow | None = None
    charpoly: list[CharpolyRow] = field(default_factory=list)

    def save(self, path: Path) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(asdict(self), indent=1) + "\n")

    @staticmethod
    def load(path: Path) -> "Results":
        data = json.loads(path.read_text())
        rows = [
            Row(**{**row, "series": [Series(**series) for series in row["series"]]})
            for row in data["rows"]
        ]
        if disk := data.get("disk"):
            runs = {way: [Usage(**usage) for usage in each] for way, each in disk["runs"].items()}
            disk = DiskRow(**{**disk, "runs": runs})
        memory = data["memory"] and MemoryRow(**data["memory"])
        charpoly = [CharpolyRow(**row) for row in data.get("charpoly", [])]
        return Results(data["facts"], rows, memory, disk, charpoly)
