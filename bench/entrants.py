"""Who takes part in a row, and the settings among which each peer's best is sought."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

import machine
from programs import Command, Places, Program, Worker
from results import BASELINES, PGE_COMMAND, PGE_LIBRARY
from suites import FFLAS, FLINT, M4RI, M4RIE, MEATAXE64, Case

REACHES = ("first", "near", "all")
REPEAT_SECONDS = 0.1
"""How long a worker repeats a small elimination for one reading."""


@dataclass
class Entrant:
    name: str
    candidates: list[Program]
    against: list[str]
    """For a peer, the forms of pge that it is compared with."""


@dataclass(frozen=True)
class Invitation:
    """Which of a row's peers are to run."""

    reach: str
    """One of REACHES."""
    left_out: frozenset[str]

    def peers(self, case: Case) -> list[str]:
        near = [name for name in case.peers if name not in self.left_out]
        distant = [name for name in case.distant_peers if name not in self.left_out]
        usual = near or distant
        return {"first": usual[:1], "near": usual, "all": near + distant}[self.reach]


def entrants(places: Places, case: Case, invitation: Invitation) -> list[Entrant]:
    if not meataxe64_folder(places, case):
        invitation = replace(invitation, left_out=invitation.left_out | {MEATAXE64})
    peers = [
        Entrant(name, SETTINGS[name](places, case), counterparts(case, name))
        for name in invitation.peers(case)
    ]
    forms = {PGE_LIBRARY: pge_library}
    if any(PGE_COMMAND in peer.against for peer in peers):
        forms[PGE_COMMAND] = pge_command
    own = []
    for form, program in forms.items():
        own.append(Entrant(form, [program(places, case)], []))
        if baseline := places.baseline:
            own.append(Entrant(BASELINES[form], [program(baseline, case)], []))
    return own + peers


def counterparts(case: Case, peer: str) -> list[str]:
    library = [] if peer == MEATAXE64 else [PGE_LIBRARY]
    return library + ([PGE_COMMAND] if peer in case.command_against else [])


def repeat_seconds(case: Case) -> float:
    return REPEAT_SECONDS if case.with_conversion else 0


def worker(
    places: Places, case: Case, binary: str, routine: str, threads: int, **environment: str
) -> Worker:
    setting = f"{routine}, {threads} thread{'s' if threads > 1 else ''}"
    if binary.startswith("fflas"):
        setting = f"{binary.rpartition('-')[2]}, {setting}"
    return Worker(places, binary, routine, threads, repeat_seconds(case), environment, setting)


def thread_counts() -> list[int]:
    return sorted({1, machine.cores()}, reverse=True)


def pge_environment(case: Case) -> dict[str, str]:
    return {"PGE_ISA": "avx2"} if case.avx2_only else {}


def pge_library(places: Places, case: Case) -> Program:
    search_path = filter(None, (str(places.pge_folder), os.environ.get("LD_LIBRARY_PATH")))
    environment = {"LD_LIBRARY_PATH": os.pathsep.join(search_path), **pge_environment(case)}
    return Worker(places, "pge", "default", 0, repeat_seconds(case), environment, "C interface")


def pge_command(places: Places, case: Case) -> Program:
    return Command(places, environment=pge_environment(case))


def meataxe64_folder(places: Places, case: Case) -> Path | None:
    return places.meataxe64_avx2 if case.avx2_only else places.meataxe64


def meataxe64_settings(places: Places, case: Case) -> list[Program]:
    return [Command(places, meataxe64_folder(places, case), "zec, whole process")]


def m4ri_settings(places: Places, case: Case) -> list[Program]:
    # The cubic routines win at first and lose later, so a trial on a smaller matrix would mislead.
    # On Ice Lake, m4ri takes 0.6 times as long as pluq at n = 4096, and 1.4 times at n = 32768.
    useful = {"pluq": True, "m4ri": case.size < 32768, "naive": case.size <= 256}
    return [worker(places, case, "m4ri", routine, 1) for routine in useful if useful[routine]]


def m4rie_settings(places: Places, case: Case) -> list[Program]:
    # As with M4RI, the cubic routine is ahead on small matrices only.
    routines = ["ple", "newton-john"] if case.size <= 4096 else ["ple"]
    return [worker(places, case, "m4rie", routine, 1) for routine in routines]


def flint_settings(places: Places, case: Case) -> list[Program]:
    return [worker(places, case, "flint", "nmod_mat_inv", n) for n in thread_counts()]


def fflas_settings(places: Places, case: Case) -> list[Program]:
    # The narrowest type that can sum a useful number of products exactly is the fastest. Near
    # 2^8 a float holds only about a thousand of them, so double is tried too.
    p = case.field.characteristic
    fits = {"float": p < 2**10, "double": 2**7 < p < 2**26, "int64_t": p > 2**20}
    routines = [(routine, n) for routine in ("tile", "gauss-jordan") for n in thread_counts()]
    if machine.cores() > 1:
        routines.append(("tile-openmp", machine.cores()))
    build = "haswell" if case.avx2_only else "native"
    kernel = machine.openblas_kernel(case.avx2_only)
    environment = {"OPENBLAS_CORETYPE": kernel} if kernel else {}
    return [
        worker(places, case, f"fflas-{build}-{element}", routine, threads, **environment)
        for element in fits
        if fits[element]
        for routine, threads in routines
    ]


SETTINGS = {
    MEATAXE64: meataxe64_settings,
    M4RI: m4ri_settings,
    M4RIE: m4rie_settings,
    FFLAS: fflas_settings,
    FLINT: flint_settings,
}
