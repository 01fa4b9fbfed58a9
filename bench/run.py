"""Times pge beside its peers and prints the comparison as Markdown.

Meataxe64 takes part when MEATAXE64_BIN names a folder of its programs. On a processor with
AVX-512, the avx2 suite takes a build that is held to AVX2, from MEATAXE64_AVX2_BIN. The exit status
is 1 if a program fails or two results differ.
"""

import argparse
import os
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import charpoly
import contest
import disk
import machine
import memory
from entrants import REACHES, Invitation
from programs import BenchError, Places
from report import markdown
from results import Results
from suites import (
    CHARPOLY,
    CHARPOLY_SHRINK,
    GF2,
    MEATAXE64,
    MEMORY_SIZE,
    PEERS,
    SPEED_SUITES,
    Case,
    Field,
)

GF2_SUITES = ("memory", "disk", "cluster")
SUITES = (*SPEED_SUITES, "charpoly", *GF2_SUITES)
SCRATCH_BYTES = 2 << 30


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not positive")
    return int(text)


def commas(text: str) -> list[str]:
    return text.split(",")


def build_folder(text: str) -> Path:
    folder = Path(text).resolve()
    for name in ("libpge.so", "pge"):
        if not (folder / name).is_file():
            raise argparse.ArgumentTypeError(f"{folder} holds no {name}")
    return folder


def argument_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)} (default: all)")
    add("--field", type=commas, default=[], help="only these fields, such as 2,11^3,2^31-1")
    add(
        "--peers",
        choices=REACHES,
        default="near",
        help="the peer that is usually the fastest; also those within a factor of ten of"
        " it (the default); or all that finish within about a minute",
    )
    add("--without", type=commas, default=[], help="leave these peers out, such as flint,m4rie")
    add(
        "--baseline",
        type=build_folder,
        metavar="FOLDER",
        help="also run the libpge.so and pge in this folder, in all suites but disk and cluster;"
        " through make, give an absolute path",
    )
    add("--rounds", type=positive, default=3, help="readings of each program (default: 3)")
    add("--shrink", type=positive, default=1, help="divide the large sizes by this, to try things")
    add("--limit", type=positive, default=300, help="seconds for a peer's charpoly (default: 300)")
    add("--cluster-block-size", type=positive, default=0, help="default: automatic")
    add("--disk", type=Path, default=Path(), help="a folder on a real disk, for disk and cluster")
    add("--dask", type=Path, default=Path(sys.executable), help="a Python that has Dask and NumPy")
    add("--workers", type=Path, required=True, help="the folder of the built workers")
    add("--pge", type=Path, required=True, help="the folder of libpge.so and pge")
    add("--json", type=Path, required=True, help="where to save the results")
    return parser


def is_wanted(field: Field, arguments: argparse.Namespace) -> bool:
    return not arguments.field or any(map(field.is_called, arguments.field))


def selected_cases(arguments: argparse.Namespace) -> list[tuple[str, Case]]:
    return [
        (suite, case if case.with_conversion else shrunk(case, arguments.shrink))
        for suite in arguments.suites
        for case in SPEED_SUITES.get(suite, ())
        if is_wanted(case.field, arguments)
    ]


def shrunk(case: Case, divisor: int) -> Case:
    return replace(case, size=max(case.size // divisor, 1))


def parse_arguments() -> argparse.Namespace:
    parser = argument_parser()
    arguments = parser.parse_intermixed_args()
    arguments.suites = list(dict.fromkeys(arguments.suites or SUITES))
    for suite in arguments.suites:
        if suite not in SUITES:
            parser.error(f"no suite is called {suite}")
    fields = [case.field for _, case in selected_cases(arguments)]
    fields += [GF2] if set(GF2_SUITES) & set(arguments.suites) else []
    fields += [field for field, _ in CHARPOLY] if "charpoly" in arguments.suites else []
    for name in arguments.field:
        if not any(field.is_called(name) for field in fields):
            parser.error(f"the chosen suites have no row over GF({name})")
    peers = {peer.lower(): peer for peer in PEERS}
    for name in arguments.without:
        if name.lower() not in peers:
            parser.error(f"no peer is called {name}; there are {', '.join(peers)}")
    arguments.without = {peers[name.lower()] for name in arguments.without}
    return arguments


def meataxe64_folder(variable: str) -> Path | None:
    name = os.environ.get(variable)
    if name and not os.access(Path(name) / "zec", os.X_OK):
        raise BenchError(f"{variable} is {name}, which holds no program zec")
    return Path(name).resolve() if name else None


def meataxe64_folders() -> tuple[Path | None, Path | None]:
    """That of the usual build, and that of one that uses no AVX-512."""
    usual = meataxe64_folder("MEATAXE64_BIN")
    capped = meataxe64_folder("MEATAXE64_AVX2_BIN")
    return usual, capped or (None if machine.has("avx512f") else usual)


def run_suites(arguments: argparse.Namespace, places: Places, results: Results) -> None:
    invitation = Invitation(arguments.peers, frozenset(arguments.without))
    for suite, case in selected_cases(arguments):
        if case.avx2_only and not machine.has_avx2():
            results.facts["avx2 suite"] = "skipped, since this processor lacks AVX2"
            continue
        results.rows.append(
            contest.measure(places, suite, case, arguments.rounds, invitation, results.facts)
        )
        results.save(arguments.json)
    for field, size in CHARPOLY if "charpoly" in arguments.suites else ():
        for divisor in (CHARPOLY_SHRINK, 1) if is_wanted(field, arguments) else ():
            side = max(size // divisor // arguments.shrink, 1)
            left_out = invitation.left_out | (set() if places.meataxe64 else {MEATAXE64})
            settings = arguments.rounds, arguments.limit, left_out
            results.charpoly.append(charpoly.measure(places, field, side, *settings))
    if "memory" in arguments.suites and is_wanted(GF2, arguments):
        results.memory = memory.measure(places, max(MEMORY_SIZE // arguments.shrink, 1))
    if {"disk", "cluster"} & set(arguments.suites) and is_wanted(GF2, arguments):
        results.save(arguments.json)
        setup = disk.Setup(
            arguments.disk,
            arguments.shrink,
            arguments.rounds,
            with_memory="disk" in arguments.suites,
            cluster_python=arguments.dask.absolute() if "cluster" in arguments.suites else None,
            cluster_block_size=arguments.cluster_block_size,
        )
        results.disk = disk.measure(places, setup)
        results.facts["disk"] = f"file system {machine.file_system(arguments.disk)}"
    results.save(arguments.json)


def main() -> int:
    arguments = parse_arguments()
    parent = machine.scratch_parent(SCRATCH_BYTES)
    results = Results(machine.facts(arguments.pge / "pge"))
    options = (f"--{name} {getattr(arguments, name)}" for name in ("peers", "rounds", "shrink"))
    results.facts["options"] = " ".join(options)
    if arguments.baseline:
        version = machine.first_line(arguments.baseline / "pge", "--version")
        results.facts["baseline"] = f"{version}, in {arguments.baseline}"
    try:
        meataxe64, capped = (None, None) if MEATAXE64 in arguments.without else meataxe64_folders()
        results.facts[MEATAXE64] = "from MEATAXE64_BIN" if meataxe64 else "not run"
        if "avx2" in arguments.suites and capped != meataxe64:
            results.facts[f"{MEATAXE64}, avx2"] = "from MEATAXE64_AVX2_BIN" if capped else "not run"
        results.facts["files"] = "on a RAM disk" if parent == machine.RAM_DISK else f"in {parent}"
        with tempfile.TemporaryDirectory(prefix="pge-bench-", dir=parent) as scratch:
            folders = arguments.workers.resolve(), arguments.pge.resolve()
            places = Places(*folders, meataxe64, capped, Path(scratch), arguments.baseline)
            run_suites(arguments, places, results)
    except (BenchError, OSError) as error:
        print(f"The benchmark failed: {error}", file=sys.stderr)
        return 1
    print(markdown(results))
    return 0


if __name__ == "__main__":
    sys.exit(main())
