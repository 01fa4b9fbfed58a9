"""What the machine offers, and the facts that are published beside the figures."""

import os
import platform
import shutil
import subprocess
import tempfile
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

RAM_DISK = Path("/dev/shm")


@cache
def processor_entry(key: str) -> str:
    for line in Path("/proc/cpuinfo").read_text().splitlines():
        name, _, value = line.partition(":")
        if name.strip() == key:
            return value.strip()
    return ""


def has(*features: str) -> bool:
    return set(features) <= set(processor_entry("flags").split())


def has_avx2() -> bool:
    return has("avx2", "fma", "bmi2")


def cores() -> int:
    return len(os.sched_getaffinity(0))


def openblas_kernel(avx2_only: bool) -> str | None:
    """The kernel to ask for: OpenBLAS takes a slow one on processors newer than itself."""
    if not avx2_only and has("avx512f", "avx512cd", "avx512dq", "avx512bw", "avx512vl"):
        return "SkylakeX"
    return "Haswell" if has_avx2() else None


def scratch_parent(needed_bytes: int) -> Path:
    if RAM_DISK.is_dir() and shutil.disk_usage(RAM_DISK).free >= needed_bytes:
        return RAM_DISK
    return Path(tempfile.gettempdir())


def first_line(*command: str | Path) -> str:
    try:
        done = subprocess.run(command, capture_output=True, text=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return "unknown"
    return done.stdout.partition("\n")[0]


def file_system(folder: Path) -> str:
    return first_line("findmnt", "--noheadings", "--output=FSTYPE", "--target", folder)


def package_version(package: str) -> str:
    return first_line("dpkg-query", "-W", "-f", "${Version} (Debian)", package)


def facts(pge: Path) -> dict[str, str]:
    notable = ("avx2", "avx_vnni", "avx512f", "avx512_vnni", "avx512ifma", "gfni")
    name = processor_entry("model name") or platform.machine()
    if model := processor_entry("model"):
        name += f" (family {processor_entry('cpu family')}, model {model})"
    commit = first_line("git", "-C", Path(__file__).parent, "describe", "--always", "--dirty")
    return {
        "date": datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC"),
        "processor": f"{name}, {cores()} cores",
        "features": " ".join(filter(has, notable)) or "none of note",
        "pge": f"{first_line(pge, '--version')}, work tree at {commit}",
        **{key: value for key, value in os.environ.items() if key in ("PGE_ISA", "PGE_THREADS")},
        "M4RI": package_version("libm4ri-dev"),
        "M4RIE": package_version("libm4rie-dev"),
        "FFLAS-FFPACK": package_version("fflas-ffpack"),
        "OpenBLAS": package_version("libopenblas-dev"),
        "C++ compiler": first_line(os.environ.get("CXX", "g++"), "--version"),
    }
