import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def command():
    """Runs the command `pge`, and returns what it prints."""
    program = os.environ.get("PGE_COMMAND", ROOT / "target" / "release" / "pge")

    def run(*arguments):
        words = [str(word) for word in (program, *arguments)]
        return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout

    return run
