"""Running one program once: the workers, and the commands that work from file to file."""

import hashlib
import json
import os
import shlex
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from suites import Field

OUTPUTS = ("row-select", "col-select", "multiplier", "cleaner", "remnant")
"""The results of an elimination, by the flags of `pge echelonize`, in the order `zec` takes."""


class BenchError(Exception):
    """A program failed, or results disagree."""


@dataclass(frozen=True)
class Places:
    workers: Path
    pge_folder: Path
    meataxe64: Path | None
    meataxe64_avx2: Path | None
    """A build of it that uses no AVX-512 on this processor."""
    scratch: Path
    baseline_folder: Path | None
    """Like `pge_folder`, for another build to compare with."""

    @property
    def pge(self) -> Path:
        return self.pge_folder / "pge"

    @property
    def baseline(self) -> "Places | None":
        """The same places, with the other build as pge."""
        if self.baseline_folder is None:
            return None
        return replace(self, pge_folder=self.baseline_folder, baseline_folder=None)


@dataclass(frozen=True)
class Matrix:
    path: Path
    field: Field
    size: int
    seed: int


@dataclass(frozen=True)
class Run:
    seconds: float
    digest: str
    """Of the inverse's element numbers."""
    kernel: str = ""
    version: str = ""
    file_hashes: Mapping[str, str] = field(default_factory=dict)


def execute(command: Sequence[object], folder: Path, environment: Mapping[str, str]) -> str:
    """Returns the standard output of a command that must succeed."""
    words = [str(word) for word in command]
    done = subprocess.run(
        words, cwd=folder, env={**os.environ, **environment}, capture_output=True, text=True
    )
    if done.returncode != 0:
        raise BenchError(f"{shlex.join(words)} ended with {done.returncode}\n{done.stderr}")
    return done.stdout


def file_hash(path: Path) -> str:
    # Streamed, because a child's peak memory is reported as at least this process's own.
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def output_hashes(folder: Path) -> dict[str, str]:
    return {output: file_hash(folder / f"{output}.m64") for output in OUTPUTS}


def pge_echelonize(places: Places, source: Path) -> list[str]:
    flags = [word for name in OUTPUTS for word in (f"--{name}", f"{name}.m64")]
    return [str(places.pge), "echelonize", str(source), *flags]


def zec(folder: Path, source: Path) -> list[str]:
    return [str(folder / "zec"), str(source), *(f"{name}.m64" for name in OUTPUTS)]


@dataclass(frozen=True)
class Worker:
    """A library in one setting, behind the command line that workers/worker.hpp describes."""

    places: Places
    binary: str
    routine: str
    threads: int
    repeat_seconds: float
    environment: Mapping[str, str]
    setting: str

    def run(self, matrix: Matrix) -> Run:
        arguments = (matrix.field.characteristic, self.routine, self.threads, self.repeat_seconds)
        command = (self.places.workers / self.binary, matrix.path, *arguments)
        run = Run(**json.loads(execute(command, self.places.scratch, self.environment)))
        wanted = self.environment.get("OPENBLAS_CORETYPE", run.kernel)
        if run.kernel != wanted:
            raise BenchError(f"OpenBLAS ran its {run.kernel} kernel instead of {wanted}")
        return run


@dataclass(frozen=True)
class Command:
    """A whole process that reads the matrix and writes all five results to files."""

    places: Places
    meataxe64: Path | None = None
    """Where `zec` is; without it, the command is `pge echelonize`."""
    setting: str = "whole process"
    environment: Mapping[str, str] = field(default_factory=dict)

    def run(self, matrix: Matrix) -> Run:
        if self.meataxe64:
            command = zec(self.meataxe64, matrix.path)
        else:
            command = pge_echelonize(self.places, matrix.path)
        with tempfile.TemporaryDirectory(dir=self.places.scratch) as name:
            folder = Path(name)
            start = time.perf_counter()
            execute(command, folder, self.environment)
            seconds = time.perf_counter() - start
            digest = (self.places.workers / "digest", "multiplier.m64", matrix.field.characteristic)
            hashes = output_hashes(folder)
            return Run(seconds, execute(digest, folder, {}).strip(), file_hashes=hashes)


Program = Worker | Command
