"""Composition factors: pge beside GAP with PGE_Accelerate, and the C MeatAxe's `chop`.

Each time is the sum over three seeds. pge and `chop` are whole processes that read their files.
pge's is the mean of its readings before, between and after the peers.
GAP's `MTX.CollectedFactors` is timed without its reading. All that finish must find the same
dimensions and multiplicities. The C MeatAxe takes part if MEATAXE_BIN names the folder of its
programs, and above GF(256) if MEATAXE_BIG_BIN names that of its big version.
"""

import argparse
import json
import os
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import machine
from programs import BenchError

HERE = Path(__file__).resolve().parent
SEEDS = (1, 2, 3)

Factors = list[tuple[int, int]]
"""The dimension and the multiplicity of each, rising."""


@dataclass(frozen=True)
class Case:
    name: str
    group: str
    order: int
    kind: str
    """`sets` of some size; or `tensor` or `ext` of the largest factors of those."""
    sizes: tuple[int, ...]


CASES = [
    Case("M24 on triples", "MathieuGroup(24)", 2, "sets", (3,)),
    Case("M23 on sets of four", "MathieuGroup(23)", 2, "sets", (4,)),
    Case("A18, exterior square", "AlternatingGroup(18)", 2, "ext", (2,)),
    Case("M22 on triples", "MathieuGroup(22)", 3, "sets", (3,)),
    Case("M22, tensor product", "MathieuGroup(22)", 3, "tensor", (1, 3)),
    Case("PSL(3,9), exterior square", "PSL(3, 9)", 4, "ext", (1,)),
    Case("M23, tensor product", "MathieuGroup(23)", 4, "tensor", (1, 3)),
    Case("S56 on pairs", "SymmetricGroup(56)", 25, "sets", (2,)),
    Case("A16, tensor product", "AlternatingGroup(16)", 25, "tensor", (1, 2)),
    Case("PSL(2,59), exterior square", "PSL(2, 59)", 729, "ext", (1,)),
    Case("M23 on triples", "MathieuGroup(23)", 729, "sets", (3,)),
]

LARGE = Case("M24 on sets of five", "MathieuGroup(24)", 2, "sets", (5,))


def output(*command: object, folder: Path, limit: float | None = None) -> str:
    words = list(map(str, command))
    done = subprocess.run(
        words, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=limit
    )
    if done.returncode != 0:
        raise BenchError(f"{' '.join(words)} failed\n{(done.stdout + done.stderr)[-2000:]}")
    return done.stdout


def gap(call: str, folder: Path, limit: float | None = None) -> str:
    """Runs a call of a function in `workers/modules.g`."""
    roots = f"{folder / 'root'};"
    if not (link := folder / "root" / "pkg" / "pge").exists():
        link.parent.mkdir(parents=True)
        link.symlink_to(HERE.parent / "gap-package")
    arguments = "-l", roots, "-q", "-A", "-T", "--quitonbreak", "-m", "1g", "-o", "16g"
    script = HERE / "workers" / "modules.g"
    return output("gap", *arguments, script, "-c", f"{call}; QUIT;", folder=folder, limit=limit)


def make(case: Case, pge: Path, folder: Path) -> None:
    """Writes the module `m`."""
    field, stems = ("--field", case.order), []
    for size in case.sizes:
        stem = "m" if case.kind == "sets" else f"sets{size}"
        gap(f'WriteOnSets({case.group}, {size}, "{stem}")', folder)
        if case.kind != "sets":
            arguments = stem, *field, "-o", f"{stem}-factors", "--format", "meataxe64", "--json"
            factors = json.loads(output(pge, "module", "chop", *arguments, folder=folder))[
                "factors"
            ]
            stems.append(f"{stem}-factors/{factors[-1]['name']}")
    if stems:
        output(pge, "module", case.kind, *stems, "-o", "m", folder=folder)


def generators(folder: Path, stem: str = "m") -> list[str]:
    return sorted(path.name for path in folder.glob(f"{stem}.[0-9]"))


def convert_generators(
    case: Case, pge: Path, folder: Path, stem: str, prefix: str, format: str
) -> list[str]:
    """Writes each in another format, with a prefix to its name."""
    for name in generators(folder, stem):
        arguments = name, "--field", case.order, "-o", prefix + name, "--format", format
        output(pge, "convert", *arguments, folder=folder)
    return generators(folder, prefix + stem)


def run_pge(case: Case, pge: Path, folder: Path, seed: int) -> tuple[float, int, Factors]:
    """The seconds, the peak bytes and the factors."""
    command = [pge, "module", "chop", "m", "--field", case.order, "--seed", seed, "--json"]
    start = time.perf_counter()
    with subprocess.Popen(list(map(str, command)), cwd=folder, stdout=subprocess.PIPE) as process:
        report = json.load(process.stdout) if process.stdout else {}
        _, _, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    factors = sorted((factor["dimension"], factor["multiplicity"]) for factor in report["factors"])
    return seconds, usage.ru_maxrss << 10, factors


def run_gap(case: Case, pge: Path, folder: Path, limit: float) -> tuple[float, Factors]:
    names = convert_generators(case, pge, folder, "m", "text-", "meataxe-text")
    call = f"TimeFactors({json.dumps(names)}, {case.order}, {list(SEEDS)})"
    nanoseconds, factors = json.loads(gap(call, folder, limit))
    return nanoseconds / 1e9, sorted((dimension, count) for dimension, count in factors)


def run_chop(case: Case, pge: Path, folder: Path, limit: float) -> tuple[float, Factors] | None:
    """It has no seed, so one run counts three times."""
    programs = os.environ.get("MEATAXE_BIN" if case.order <= 256 else "MEATAXE_BIG_BIN")
    if not programs:
        return None
    count = len(convert_generators(case, pge, folder, "m", "c", "meataxe-binary"))
    start = time.perf_counter()
    output(Path(programs) / "chop", "-g", count, "cm", folder=folder, limit=limit / len(SEEDS))
    seconds, info = time.perf_counter() - start, (folder / "cm.cfinfo").read_text()
    dimensions, counts = (
        json.loads(re.findall(rf"CFInfo\.{key} := (\[[^]]*\])", info)[0])
        for key in ("Dimension", "Multiplicity")
    )
    return len(SEEDS) * seconds, sorted(zip(dimensions, counts, strict=True))


def measure(case: Case, settings: argparse.Namespace, folder: Path) -> list[str]:
    runs = [run_pge(case, settings.pge, folder, seed) for seed in SEEDS]
    factors, peers = runs[0][2], list[float | str]()
    for peer in () if settings.alone else (run_gap, run_chop):
        try:
            found = peer(case, settings.pge, folder, settings.limit)
        except subprocess.TimeoutExpired:
            peers.append(f"stopped at {settings.limit:g} s")
        else:
            if found and found[1] != factors:
                raise BenchError(f"{case.name}: {found[1]} differs from pge's {factors}")
            peers.append(found[0] if found else "")
        runs += [run_pge(case, settings.pge, folder, seed) for seed in SEEDS]
    if any(run[2] != factors for run in runs):
        raise BenchError(f"{case.name}: the factors depend on the seed")
    own = len(SEEDS) * statistics.mean(run[0] for run in runs)
    dimension, length = sum(d * count for d, count in factors), sum(count for _, count in factors)
    cells = [
        each if isinstance(each, str) else f"{each:.3g} s ({each / own:.3g})" for each in peers
    ]
    return [case.name, f"GF({case.order})", str(dimension), str(length), f"{own:.3g} s", *cells]


def measure_large(pge: Path, folder: Path) -> str:
    """One run, against a product and the generators as dense matrices."""
    seconds, peak, factors = run_pge(LARGE, pge, folder, SEEDS[0])
    n = sum(dimension * count for dimension, count in factors)
    output(pge, "random", "--field", 2, "--rows", n, "--cols", n, "-o", "a.m64", folder=folder)
    arguments = "a.m64", "a.m64", "-o", "/dev/null", "--json"
    product = json.loads(output(pge, "mul", *arguments, folder=folder))["seconds"]
    dense = len(generators(folder)) * n * n / 8
    return (
        f"{LARGE.name}, {n}, {sum(count for _, count in factors)} factors: {seconds:.3g} s, or "
        f"{seconds / product:.3g} products; "
        f"{peak >> 20} MiB, or {peak / dense:.2g} times the generators"
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("names", nargs="*", help="the starts of the names of some cases, or large")
    parser.add_argument("--pge", type=Path, default=shutil.which("pge"), help="the command")
    parser.add_argument("--alone", action="store_true", help="leave the peers out")
    parser.add_argument("--limit", type=float, default=600, help="the seconds for each peer")
    settings = parser.parse_args()

    facts = machine.facts(settings.pge)
    print(f"{facts['processor']}; {facts['features']}; {facts['pge']}\n")
    print("| module | field | dimension | factors | pge | GAP | C MeatAxe |\n" + "|---" * 7 + "|")
    chosen = [case for case in CASES if case.name.startswith(tuple(settings.names or [""]))]
    for case in chosen + [LARGE] * ("large" in settings.names):
        with tempfile.TemporaryDirectory(dir=machine.scratch_parent(1 << 30)) as scratch:
            make(case, settings.pge, Path(scratch))
            if case is LARGE:
                print("\n" + measure_large(settings.pge, Path(scratch)))
            else:
                print("|", " | ".join(measure(case, settings, Path(scratch))), "|", flush=True)


if __name__ == "__main__":
    main()
