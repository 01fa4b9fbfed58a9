"""Computes an echelon form on a Dask cluster, and prints the rank.

After any failure, the same command resumes the run.
"""

import argparse
import logging
import sys
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from distributed import Client

from .._errors import Error
from .._files import MEANINGS
from .._library import version
from .._options import Progress
from .._run import OUTPUTS
from ._client import echelonize, local_client, logger
from ._ctrl_c import repeated_if_dropped

INTERRUPTED = 130


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive number")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m pge.cluster", description=__doc__, allow_abbrev=False
    )
    add = parser.add_argument
    add("path", metavar="IN", help="the matrix")
    add("--work-dir", metavar="DIR", required=True, help="a directory that all workers see")
    add("--block-size", metavar="N", type=int, help="the side of the blocks (default: automatic)")
    add("--plan-for", metavar="N", type=_positive, help="the workers to choose that size for")
    add("--wait-for", metavar="N", type=_positive, default=1, help="the workers to start with")
    add("--threads", metavar="N", type=_positive, default=1, help="for each task (default: 1)")
    add("-q", "--quiet", action="store_true", help="print only the rank")
    add("--version", action="version", version=f"pge {version()}")

    add = parser.add_argument_group("the cluster").add_mutually_exclusive_group().add_argument
    add("--scheduler", metavar="ADDRESS", help="use this Dask scheduler")
    add("--scheduler-file", metavar="F", help="use the one that wrote this file")
    add(
        "--workers",
        metavar="N",
        type=_positive,
        help="start so many here (default: fill the cores)",
    )

    add = parser.add_argument_group("reading, as for the command pge").add_argument
    add("--field", metavar="Q", dest="q", help="the field, as 9 or 3^2, if the input names none")
    add("--polynomial", metavar="TEXT", help="its polynomial, as 'x^8+x^4+x^3+x+1' or 0x11B")
    add("--from", metavar="FORMAT", dest="input_format", help="the format of the input")
    add("--entries", choices=MEANINGS, help="what the integers in a text file stand for")
    add("--object", metavar="N", type=_positive, help="which of several matrices to read")
    add("--skip", metavar="N", type=int, help="lines to drop from the start")

    add = parser.add_argument_group("files to write, as for pge echelonize").add_argument
    for name in OUTPUTS:
        add(f"--{name.replace('_', '-')}", metavar="F")
    add("--format", help="their format (default: by the ending, else as the input)")
    return parser


def _connect(
    address: str | None, file: str | None, workers: int | None, threads: int
) -> AbstractContextManager[Client]:
    if address is None and file is None:
        return local_client(workers, threads)
    if file is not None and not Path(file).exists():
        print(f"pge: waiting for a scheduler to write {file}", file=sys.stderr)
    return Client(address, scheduler_file=file, set_as_default=False)


@contextmanager
def _progress(is_shown: bool) -> Iterator[Progress | None]:
    def show(fraction: float) -> None:
        print(f"\r{fraction:4.0%} of the tasks", end="", file=sys.stderr, flush=True)

    try:
        yield show if is_shown else None
    finally:
        if is_shown:
            print("\r\033[K", end="", file=sys.stderr, flush=True)


def _main() -> int:
    parser = _parser()
    arguments = vars(parser.parse_args())
    if any(arguments[name] == "-" for name in ("path", *OUTPUTS)):
        parser.error("the input and the outputs must be files, not '-'")
    if arguments["polynomial"] is not None and arguments["q"] is None:
        parser.error("--polynomial needs --field, the order of the field")
    cluster = [arguments.pop(name) for name in ("scheduler", "scheduler_file", "workers")]
    is_quiet = arguments.pop("quiet")
    is_shown = not is_quiet and sys.stderr.isatty()
    address, file, workers = cluster
    is_local = address is None and file is None
    if is_local and arguments["wait_for"] > 1:
        if workers is not None and workers < arguments["wait_for"]:
            parser.error("--wait-for is more than the --workers that are started")
        workers = workers or arguments["wait_for"]
    # The log of a batch job should say what was chosen, though it is no terminal.
    if is_shown or not (is_quiet or (is_local and arguments["plan_for"] is None)):
        handler = logging.StreamHandler()
        handler.setFormatter(logging.Formatter("pge: %(message)s"))
        logger.addHandler(handler)
        logger.setLevel(logging.INFO)
    warnings.formatwarning = lambda message, *_, **__: f"pge: warning: {message}\n"
    try:
        with (
            repeated_if_dropped(),
            _connect(address, file, workers, arguments["threads"]) as client,
            _progress(is_shown) as progress,
        ):
            print(echelonize(client, progress=progress, **arguments))
    except (Error, OSError, ValueError) as error:
        print(f"pge: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("pge: interrupted; the same command resumes the run", file=sys.stderr)
        return INTERRUPTED
    return 0


if __name__ == "__main__":
    sys.exit(_main())
