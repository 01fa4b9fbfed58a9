"""Checks on the outputs, so that no long run ends at a file that cannot be written."""

import os
import tempfile
from collections.abc import Mapping
from pathlib import Path

from .._errors import ArgumentError, FileError
from .._field import FieldLike
from .._files import save
from .._library import FilePath
from .._matrix import Matrix
from .._run import OUTPUTS


def _check_writable(path: FilePath, target: Path) -> None:
    try:
        if os.fspath(path).endswith("/") or target.is_dir():
            raise FileError(f"cannot write {path}: it names a directory")
        if target.exists() and not os.access(target, os.W_OK):
            raise FileError(f"cannot write {path}: permission denied")
        if target.is_file() or not target.exists():
            tempfile.TemporaryFile(dir=target.parent).close()
    except FileError:
        raise
    except OSError as error:
        raise FileError(f"cannot write {path}: {error.strerror}") from None


def check_format(format: str | None, q: FieldLike) -> None:
    """Refuses a format that is unknown, or cannot hold the field."""
    if format is not None:
        save(os.devnull, Matrix.zeros(0, 0, q), format=format)


def check_endings(outputs: Mapping[str, Path], q: FieldLike) -> None:
    """Refuses a matrix output whose ending stands for a format that cannot hold the field."""
    with tempfile.TemporaryDirectory() as folder:
        for name, path in outputs.items():
            if not name.endswith("_select"):
                save(Path(folder, path.name), Matrix.zeros(0, 0, q))


def checked_outputs(
    outputs: Mapping[str, FilePath | None], format: str | None, source: Path, work_dir: Path
) -> dict[str, Path]:
    """The absolute paths of the outputs that are wanted."""
    for name in outputs.keys() - OUTPUTS.keys():
        raise TypeError(f"unexpected keyword argument '{name}'; outputs are {', '.join(OUTPUTS)}")
    check_format(format, 2)
    wanted = {name: path for name, path in outputs.items() if path is not None}
    seen = set()
    for path in wanted.values():
        target = Path(path).resolve()
        if target.is_relative_to(work_dir.resolve()):
            raise ArgumentError(f"the output {path} is in the run directory; put it elsewhere")
        if target == source.resolve():
            raise ArgumentError(f"the output {path} is the input, which a resumed run needs")
        if target in seen and target != Path(os.devnull):
            raise ArgumentError(f"two outputs would go to {path}")
        seen.add(target)
        _check_writable(path, target)
    return {name: Path(path).absolute() for name, path in wanted.items()}
