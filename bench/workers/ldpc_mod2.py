"""Times the package `ldpc` on an SMS file over GF(2), without the reading.

Usage: ldpc_mod2.py rank|nullspace FILE
It prints the seconds and the rank as JSON.
"""

import json
import sys
import time
from importlib import import_module
from pathlib import Path


def main() -> None:
    job, name = sys.argv[1:]
    numpy, sparse, mod2 = map(import_module, ("numpy", "scipy.sparse", "ldpc.mod2"))
    with Path(name).open() as file:
        shape = tuple(map(int, file.readline().split()[:2]))
        rows, cols, values = numpy.loadtxt(file, dtype=int)[:-1].T
    a = sparse.csr_matrix(((values % 2).astype("uint8"), (rows - 1, cols - 1)), shape=shape)
    # The method "dense", its default, is several times as fast as "sparse" on the quantum codes.
    start = time.perf_counter()
    if job == "rank":
        rank = mod2.rank(a, method="dense")
    else:
        rank = shape[0] - mod2.nullspace(a.T.tocsr(), method="dense").shape[0]
    print(json.dumps({"seconds": time.perf_counter() - start, "rank": int(rank)}))


if __name__ == "__main__":
    main()
