"""Endomorphisms, socle series and summands: pge beside the C MeatAxe, and GAP with and without it.

pge and the C MeatAxe are whole processes that read their files. The C MeatAxe takes part if
MEATAXE_BIN names the folder of its programs, and its time includes `chop` and `pwkond`. GAP runs
the same calls of `MTX` with PGE_AccelerateMeatAxe and without pge, and is timed without its
reading. It finds the socle alone, where the others find the series. All that finish must agree.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import machine
from modules import Case, convert_generators, gap, make, output
from programs import BenchError

CASES = [
    Case("M23 on pairs", "MathieuGroup(23)", 2, "sets", (2,)),
    Case("M24 on triples", "MathieuGroup(24)", 2, "sets", (3,)),
    Case("M22 on triples", "MathieuGroup(22)", 3, "sets", (3,)),
    Case("M22, tensor product", "MathieuGroup(22)", 4, "tensor", (1, 2)),
    Case("S35 on pairs", "SymmetricGroup(35)", 25, "sets", (2,)),
]

JOBS = "endomorphisms", "socle", "summands", "isomorphism"

Answer = tuple[float, list[int]]
"""The seconds, and a dimension, those of the layers or the summands, or 1 for an isomorphism."""


def run_pge(job: str, case: Case, pge: Path, folder: Path) -> Answer:
    words, key = {
        "endomorphisms": (["hom", "m", "m", "-o", "maps.m64"], "dimension"),
        "socle": (["socle", "m", "-o", "basis.m64"], "layers"),
        "summands": (["decompose", "m", "--basis", "basis.m64"], "summands"),
        "isomorphism": (["isomorphic", "m", "other"], "isomorphic"),
    }[job]
    start = time.perf_counter()
    report = output(pge, "module", *words, "--field", case.order, "--json", folder=folder)
    seconds, found = time.perf_counter() - start, json.loads(report)[key]
    return seconds, found if isinstance(found, list) else [int(found)]


def run_meataxe(job: str, case: Case, pge: Path, folder: Path, limit: float) -> Answer | None:
    programs = os.environ.get("MEATAXE_BIN")
    if not programs or job == "isomorphism":
        return None
    for old in folder.glob("end*"):
        old.unlink()
    convert_generators(case, pge, folder, "m", "c", "meataxe-binary")
    lines = ["chop -g 2 cm", "pwkond -t cm"] + {
        "endomorphisms": ["mkhom cm cm end"],
        "socle": ["soc cm"],
        "summands": [
            "mkhom -l cm cm end",
            "chop -i end.lrr",
            "pwkond -t end.lrr",
            "soc -l 1 end.lrr",
            "decomp -t cm end",
        ],
    }[job]
    start, said = time.perf_counter(), ""
    for program, *words in map(str.split, lines):
        left = limit - (time.perf_counter() - start)
        said = output(Path(programs) / program, *words, folder=folder, limit=left)
    seconds = time.perf_counter() - start
    if job == "endomorphisms":
        return seconds, [len(list(folder.glob("end.[0-9]*")))]
    if job == "socle":
        return seconds, [int(each) for each in re.findall(r"Socle \d+: (\d+)", said)]
    direct = re.findall(r"summand is: (\d+)", said)
    return seconds, sorted(map(int, direct))


def run_gap(job: str, case: Case, pge: Path, folder: Path, limit: float, native: bool) -> Answer:
    files = [
        convert_generators(case, pge, folder, stem, "text-", "meataxe-text")
        for stem in ("m", "other")
    ]
    call = f'TimeStructure("{job}", {json.dumps(files)}, {case.order}, {json.dumps(native)})'
    nanoseconds, found = json.loads(gap(call, folder, limit))
    return nanoseconds / 1e9, found


def disguise(case: Case, pge: Path, folder: Path) -> int:
    """Writes the module in a random basis as `other`, and gives its dimension."""
    field = "--field", case.order
    n: int = json.loads(output(pge, "info", "m.1", *field, "--json", folder=folder))["rows"]
    shape = "--rows", n, "--cols", n, "--rank", n
    output(pge, "random", *field, *shape, "--seed", 1, "-o", "b.m64", folder=folder)
    for k in 1, 2:
        output(pge, "calc", "B*G*B^-1", "B=b.m64", f"G=m.{k}", "-o", f"other.{k}", folder=folder)
    return n


def measure(job: str, case: Case, settings: argparse.Namespace, folder: Path) -> list[str]:
    own, expected = min(run_pge(job, case, settings.pge, folder) for _ in range(3))
    arguments = job, case, settings.pge, folder, settings.limit
    peers: list[Callable[[], Answer | None]] = [
        partial(run_meataxe, *arguments),
        partial(run_gap, *arguments, native=True),
        partial(run_gap, *arguments, native=False),
    ]
    cells = [f"{own:.2g} s"]
    for peer in peers:
        try:
            answer = peer()
        except subprocess.TimeoutExpired:
            cells.append(f"over {settings.limit:g} s")
            continue
        is_socle_alone = job == "socle" and peer is not peers[0]
        if answer and answer[1] != (expected[:1] if is_socle_alone else expected):
            raise BenchError(f"{case.name}, {job}: {answer[1]} differs from pge's {expected}")
        cells.append(f"{answer[0]:.2g} s" if answer else "")
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("names", nargs="*", help="the starts of the names of some cases")
    parser.add_argument("--pge", type=Path, default=shutil.which("pge"), help="the command")
    parser.add_argument("--limit", type=float, default=600, help="the seconds for each peer")
    settings = parser.parse_args()

    facts = machine.facts(settings.pge)
    print(f"{facts['processor']}; {facts['features']}; {facts['pge']}\n")
    print("| module | field | dimension | job | pge | C MeatAxe | GAP with pge | GAP |")
    print("|---" * 8 + "|")
    for case in (case for case in CASES if case.name.startswith(tuple(settings.names or [""]))):
        with tempfile.TemporaryDirectory(dir=machine.scratch_parent(1 << 30)) as scratch:
            folder = Path(scratch)
            make(case, settings.pge, folder)
            start = [case.name, f"GF({case.order})", str(disguise(case, settings.pge, folder))]
            for job in JOBS:
                cells = [*start, job, *measure(job, case, settings, folder)]
                print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
