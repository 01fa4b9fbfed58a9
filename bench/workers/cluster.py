"""Times `pge.cluster.echelonize` on one-thread workers, with Dask's default settings.

Usage: cluster.py IN WORK_DIR WORKERS BLOCK_SIZE OUTPUT...
It writes each OUTPUT.m64, and prints the seconds of the call and of the cluster's start as JSON.
"""

import json
import sys
import time
from importlib import import_module


def main() -> None:
    source, work_dir, workers, block_size, *names = sys.argv[1:]
    outputs = {name.replace("-", "_"): f"{name}.m64" for name in names}
    start = time.perf_counter()
    distributed, cluster = import_module("distributed"), import_module("pge.cluster")
    with distributed.Client(
        n_workers=int(workers),
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    ) as client:
        ready = time.perf_counter()
        cluster.echelonize(client, source, work_dir, block_size=int(block_size), **outputs)
        print(json.dumps({"seconds": time.perf_counter() - ready, "start": ready - start}))


if __name__ == "__main__":
    main()
