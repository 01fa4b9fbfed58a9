"""Builds the shared library and the command with cargo, and puts them in the wheel.

For a wheel for another system, PGE_WHEEL_BINARIES names a folder where they are built already. On
Linux, PGE_WHEEL_PLATFORM then gives the wheel's tag.
"""

import json
import os
import shutil
import struct
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

LIBRARIES = ("libpge.so", "libpge.dylib")

# Constants of the Mach-O format.
PROCESSORS = {0x0100_0007: "x86_64", 0x0100_000C: "arm64"}
HEADER_BYTES = 32
# The load commands that give the oldest macOS, and where in each of them.
VERSION_OFFSETS = {0x24: 8, 0x32: 12}


def build(root: Path) -> list[Path]:
    """Returns the files of the release build, which cargo repeats only if it is stale."""
    cargo = os.environ.get("CARGO", "cargo")
    if shutil.which(cargo) is None:
        raise RuntimeError(f"building pge needs Rust, but there is no program '{cargo}'")
    # The features are those of `make`: any others would rebuild and replace target/release.
    flags = ["--release", "--locked", "--message-format=json-render-diagnostics"]
    done = subprocess.run([cargo, "build", *flags], cwd=root, stdout=subprocess.PIPE, check=True)
    messages = map(json.loads, done.stdout.splitlines())
    return [Path(name) for message in messages for name in message.get("filenames", [])]


def find(files: list[Path], *names: str) -> Path:
    """Returns the first of the files that has one of these names."""
    for path in files:
        if path.name in names:
            return path
    raise RuntimeError(f"the build of pge has no {' or '.join(names)}")


def macos_platform(library: Path) -> str:
    """Reads the tag from the library. Python's own may claim two processors, or an older macOS."""
    data = library.read_bytes()
    _, processor, _, _, commands = struct.unpack_from("<5I", data)
    start = HEADER_BYTES
    for _ in range(commands):
        command, size = struct.unpack_from("<2I", data, start)
        if command in VERSION_OFFSETS:
            _, minor, major = struct.unpack_from("<BBH", data, start + VERSION_OFFSETS[command])
            # From macOS 11 on, installers know only whole versions.
            if major >= 11 and minor > 0:
                major, minor = major + 1, 0
            return f"macosx_{major}_{minor}_{PROCESSORS[processor]}"
        start += size
    raise RuntimeError(f"{library} does not say which macOS it needs")


def platform(library: Path) -> str:
    """Returns the platform's part of the wheel's tag."""
    if library.suffix == ".dylib":
        return macos_platform(library)
    own = sysconfig.get_platform().replace("-", "_").replace(".", "_")
    return os.environ.get("PGE_WHEEL_PLATFORM") or own


class LibraryHook(BuildHookInterface):  # type: ignore[type-arg]
    """Makes a wheel for one platform and any Python 3, since the library uses no Python API."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Runs before the files are collected."""
        folder = os.environ.get("PGE_WHEEL_BINARIES")
        files = list(Path(folder).resolve().iterdir()) if folder else build(Path(self.root))
        library = find(files, *LIBRARIES)
        build_data.update(pure_python=False, tag=f"py3-none-{platform(library)}")
        build_data["shared_scripts"][str(find(files, "pge"))] = "pge"
        if version == "editable":
            link = Path(self.root, "python", "pge", library.name)
            link.unlink(missing_ok=True)
            link.symlink_to(library)
        else:
            build_data["force_include"][str(library)] = f"pge/{library.name}"
