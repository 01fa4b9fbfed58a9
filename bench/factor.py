"""Factoring random polynomials: pge on all cores, beside FLINT and NTL, which use one.

Each time is the sum over three polynomials, and the programs take turns.
"""

import argparse
import random
import subprocess
import time
from collections import Counter

import flint
import pge

from programs import BenchError


def measure(p: int, degree: int, ntl: str) -> Counter[str]:
    microseconds = Counter[str]()
    for seed in range(3):
        coefficients = [*random.Random(seed).choices(range(p), k=degree), 1]
        ours, theirs = pge.Polynomial(coefficients, p), flint.nmod_poly(coefficients, p)
        start = time.perf_counter()
        factors = ours.factor()
        middle = time.perf_counter()
        _, expected = theirs.factor()
        microseconds.update(
            pge=int(1e6 * (middle - start)), FLINT=int(1e6 * (time.perf_counter() - middle))
        )
        text = " ".join(map(str, [p, *coefficients]))
        seconds, *degrees = subprocess.check_output([ntl], input=text, text=True).split()
        microseconds.update(NTL=int(1e6 * float(seconds)))
        found = sorted((prime.coefficients, power) for prime, power in factors)
        if found != sorted((list(map(int, prime.coeffs())), power) for prime, power in expected):
            raise BenchError(f"GF({p}): pge and FLINT disagree")
        if sorted(map(int, degrees)) != [prime.degree for prime, _ in factors]:
            raise BenchError(f"GF({p}): pge and NTL disagree")
    return microseconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ntl", required=True, help="the program of workers/factor_ntl.cpp")
    parser.add_argument("--degree", type=int, default=4000)
    parser.add_argument("primes", type=int, nargs="*", default=[2, 3, 251])
    settings = parser.parse_args()
    print("| field | pge | FLINT | NTL |\n|---|---|---|---|")
    for p in settings.primes:
        cells = (
            f"{each / 1e6:.3g} s" for each in measure(p, settings.degree, settings.ntl).values()
        )
        print(f"| GF({p}) |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
