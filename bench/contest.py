"""Measuring one row: the programs take turns on one matrix, and every result is cross-checked."""

import sys

from entrants import Entrant, Invitation, entrants
from inputs import invertible_matrix
from programs import BenchError, Matrix, Places, Program, Run
from results import Row, Series
from suites import Case

LEAST_TRIAL_SIZE = 1024
TRIAL_CUT = 2.0
"""A setting that takes this many times as long as the peer's best in the trial is dropped."""
SEARCH_SECONDS = 6.0
"""A peer tries no further setting at full size once it has run for this long."""
SLOW_FACTOR = 2.0
SLOW_SECONDS = 2.0
"""A peer runs only once if it takes longer than this and SLOW_FACTOR times the fastest peer."""


class Referee:
    """Runs programs on one matrix, and insists that they all give the same result."""

    def __init__(self, matrix: Matrix, facts: dict[str, str]) -> None:
        self.matrix = matrix
        self.facts = facts
        self.first: dict[str, tuple[str, str]] = {}

    def run(self, name: str, program: Program) -> Run:
        run = program.run(self.matrix)
        who = f"{name} ({program.setting})"
        where = f"GF({self.matrix.field.name}), n = {self.matrix.size}, seed {self.matrix.seed}"
        print(f"{where}: {who} {run.seconds:.3g} s", file=sys.stderr)
        files = {f"bytes of the {output} file": value for output, value in run.file_hashes.items()}
        for what, value in {"inverse": run.digest, **files}.items():
            other, expected = self.first.setdefault(what, (who, value))
            if value != expected:
                raise BenchError(f"{where}: {who} and {other} disagree on the {what}")
        if run.version:
            self.facts[name] = run.version
        return run


def shortlist(places: Places, case: Case, everyone: list[Entrant], facts: dict[str, str]) -> None:
    """Orders each peer's settings by a trial on a smaller matrix, and drops the hopeless ones."""
    size = max(case.size // 4, LEAST_TRIAL_SIZE)
    undecided = [entrant for entrant in everyone if len(entrant.candidates) > 1]
    if size >= case.size or not undecided:
        return
    with invertible_matrix(places, case.field, size) as matrix:
        referee = Referee(matrix, facts)
        for entrant in undecided:
            timed = [(referee.run(entrant.name, each).seconds, each) for each in entrant.candidates]
            timed.sort(key=lambda pair: pair[0])
            entrant.candidates = [each for time, each in timed if time <= TRIAL_CUT * timed[0][0]]


def first_round(referee: Referee, entrant: Entrant) -> tuple[Program, Series]:
    """Finds the entrant's best setting, whose time counts as its first reading."""
    tried: list[tuple[Program, Run]] = []
    for program in entrant.candidates:
        tried.append((program, referee.run(entrant.name, program)))
        if sum(run.seconds for _, run in tried) > SEARCH_SECONDS:
            break
    program, run = min(tried, key=lambda pair: pair[1].seconds)
    setting = program.setting + (f", OpenBLAS {run.kernel}" if run.kernel else "")
    return program, Series(entrant.name, setting, [run.seconds], entrant.against)


def measure(
    places: Places,
    suite: str,
    case: Case,
    rounds: int,
    invitation: Invitation,
    facts: dict[str, str],
) -> Row:
    everyone = entrants(places, case, invitation)
    shortlist(places, case, everyone, facts)
    with invertible_matrix(places, case.field, case.size) as matrix:
        referee = Referee(matrix, facts)
        chosen = [first_round(referee, entrant) for entrant in everyone]
        fastest = min((series.median for _, series in chosen if series.against), default=0.0)
        too_slow = max(SLOW_FACTOR * fastest, SLOW_SECONDS)
        repeated = [pair for pair in chosen if not pair[1].against or pair[1].median <= too_slow]
        for _ in range(rounds - 1):
            for program, series in repeated:
                series.seconds.append(referee.run(series.program, program).seconds)
    present = {entrant.name for entrant in everyone}
    return Row(
        suite=suite,
        field=case.field.name,
        size=case.size,
        seed=matrix.seed,
        digest=referee.first["inverse"][1],
        absent_peers=[peer for peer in case.peers if peer not in present],
        series=[series for _, series in chosen],
    )
