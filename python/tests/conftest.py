import doctest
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


@pytest.fixture
def examples(tmp_path, monkeypatch):
    """Runs the examples in the wanted sections of a page of the manual."""
    monkeypatch.chdir(tmp_path)

    def run(page, is_wanted=bool):
        sections = (ROOT / "docs" / page).read_text().replace("```", "").split("\n## ")
        text = "\n".join(filter(is_wanted, sections))
        test = doctest.DocTestParser().get_doctest(text, {}, page, None, 0)
        failed, attempted = doctest.DocTestRunner().run(test)
        assert (failed, attempted > 0) == (0, True)

    return run
