"""Builds the shared library with cargo and puts it in the wheel."""

import json
import os
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def build_library(root: Path) -> Path:
    """Returns the release library, which cargo rebuilds only if it is stale."""
    cargo = os.environ.get("CARGO", "cargo")
    if shutil.which(cargo) is None:
        raise RuntimeError(f"building pge needs Rust, but there is no program '{cargo}'")
    # The features are those of `make`: any others would rebuild and replace target/release.
    flags = ["--release", "--lib", "--locked", "--message-format=json-render-diagnostics"]
    done = subprocess.run([cargo, "build", *flags], cwd=root, stdout=subprocess.PIPE, check=True)
    for line in done.stdout.splitlines():
        for path in map(Path, json.loads(line).get("filenames", [])):
            if path.name in ("libpge.so", "libpge.dylib"):
                return path
    raise RuntimeError("cargo built no shared library for this platform")


class LibraryHook(BuildHookInterface):  # type: ignore[type-arg]
    """Makes a wheel for this platform and any Python 3, since the library uses no Python API."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Runs before the files are collected."""
        library = build_library(Path(self.root))
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")
        if version == "editable":
            link = Path(self.root, "python", "pge", library.name)
            link.unlink(missing_ok=True)
            link.symlink_to(library)
        else:
            build_data["force_include"][str(library)] = f"pge/{library.name}"
