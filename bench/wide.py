"""The inverse over fields of 2^64 elements and more: pge beside FLINT, NTL and FFLAS-FFPACK.

Every peer's inverse must equal pge's. The sizes are taken in rising order, and a peer that is far
behind the best one at a side of 256 or more is left out of those that follow.
"""

import argparse
import sys
from pathlib import Path

import machine
from programs import BenchError, execute

Peer = tuple[str, str]
"""A worker and its routine."""

OF_PRIMES = [("flint", "fmpz_mod"), ("flint", "mpn_mod"), ("ntl", "ZZ_p"), ("fflas", "Integer")]
OF_BINARY = [("flint", "fq_nmod"), ("ntl", "GF2E")]
PEERS: dict[str, list[Peer]] = {
    "2^127-1": OF_PRIMES,
    "2^255-19": OF_PRIMES,
    "2^521-1": OF_PRIMES,
    "2^128": OF_BINARY,
    "2^256": OF_BINARY,
    "(2^64-2^32+1)^2": [("flint", "fq_nmod"), ("ntl", "ZZ_pE")],
}
PGE = "pge", "inverse"

LEAST_SECONDS = 1.0
"""A shorter call is repeated for so long."""
TELLING_SIZE = 256
FAR_BEHIND = 2.5


def seconds(arguments: argparse.Namespace, field: str, size: int, peer: Peer) -> float:
    worker, routine = peer
    environment = {"LD_LIBRARY_PATH": str(arguments.pge)}
    if kernel := machine.openblas_kernel(False):
        environment["OPENBLAS_CORETYPE"] = kernel
    job = field, size, routine, machine.cores(), LEAST_SECONDS
    found = float(execute([arguments.workers / f"wide-{worker}", *job], Path.cwd(), environment))
    print(f"GF({field}), n = {size}: {worker} {routine} {found:.3g} s", file=sys.stderr)
    return found


def measure(arguments: argparse.Namespace, field: str) -> None:
    peers = [peer for peer in PEERS[field] if peer[1] not in arguments.without]
    for size in sorted(arguments.size or [16, 64, 256, 1024]):
        before = seconds(arguments, field, size, PGE)
        times = {peer: seconds(arguments, field, size, peer) for peer in peers}
        ours = (before + seconds(arguments, field, size, PGE)) / 2
        best = min(peers, key=times.__getitem__)
        cells = field, size, f"{ours:.3g}", " ".join(best), f"{times[best]:.3g}"
        print("|", " | ".join(map(str, cells)), f"| {times[best] / ours:.1f} |", flush=True)
        if size >= TELLING_SIZE:
            peers = [peer for peer in peers if times[peer] <= FAR_BEHIND * times[best]]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=Path, required=True, help="the folder of the workers")
    parser.add_argument("--pge", type=Path, required=True, help="the folder of libpge.so")
    parser.add_argument("--field", action="append", choices=PEERS, help="only this field")
    parser.add_argument("--size", action="append", type=int, help="only this side")
    parser.add_argument("--without", action="append", default=[], help="a routine to leave out")
    arguments = parser.parse_args()
    print(machine.facts(arguments.pge / "pge")["processor"], end="\n\n")
    print("| field | n | pge, s | fastest peer | its time, s | ratio |\n|---|---|---|---|---|---|")
    try:
        for field in arguments.field or PEERS:
            measure(arguments, field)
    except BenchError as error:
        print(f"The benchmark failed: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
