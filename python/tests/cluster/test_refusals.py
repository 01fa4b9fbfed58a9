"""Workers and arguments that are refused before any work."""

from contextlib import contextmanager
from importlib import import_module

import pytest

import pge
import pge.cluster
from pge._run import Run


@contextmanager
def patched(client, name, value):
    """Replaces a name in the module that one worker runs, and gives that worker's address."""

    def swap(value):
        from pge.cluster import _worker

        old = getattr(_worker, name)
        setattr(_worker, name, value)
        return old

    address = min(client.nthreads())
    old = client.run(swap, value, workers=[address])[address]
    try:
        yield address
    finally:
        client.run(swap, old, workers=[address])


def test_another_version_is_reported_before_any_work(client, case):
    with (
        patched(client, "version", lambda: "0.0.1") as address,
        pytest.raises(pge.ClusterError, match=f"{address}: it has pge 0.0.1"),
    ):
        case.run(client)
    assert not case.work.exists()


def test_a_worker_that_cannot_import_the_code_is_reported(client, case, monkeypatch):
    (case.folder / "only_on_the_client.py").write_text("def introduce(version): pass")
    monkeypatch.syspath_prepend(case.folder)
    absent = import_module("only_on_the_client").introduce
    monkeypatch.setattr("pge.cluster._worker.introduce", absent)
    with pytest.raises(pge.ClusterError, match=r"the worker tcp.*only_on_the_client"):
        case.run(client)
    assert not case.work.exists()


@pytest.mark.parametrize("words", ["cannot see", "holds another run"])
def test_a_directory_that_is_not_shared_is_reported(client, case, words):
    elsewhere = case.folder / "elsewhere"
    if words == "holds another run":
        Run.prepare(elsewhere, case.input, None, [], 0, {}).close()

    class Unshared:
        attach = staticmethod(lambda _: Run.attach(elsewhere))

    with (
        patched(client, "Run", Unshared) as address,
        pytest.raises(pge.ClusterError, match=f"{address}: .*{words}"),
    ):
        case.run(client)
    run = Run.attach(case.work)
    assert len(run.pending()) == run.tasks


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"rref": "missing/r"}, pge.FileError, "cannot write missing/r"),
        ({"rref": "."}, pge.FileError, "directory"),
        ({"rref": "run/r"}, pge.ArgumentError, "in the run directory"),
        ({"rref": "a.m64"}, pge.ArgumentError, "is the input"),
        ({"rref": "r", "trafo": "./r"}, pge.ArgumentError, "two outputs"),
        ({"rref": "r", "format": "jpeg"}, pge.ArgumentError, "jpeg"),
        ({"echelon": "r"}, TypeError, "echelon"),
        ({"threads": 0}, pge.ArgumentError, "threads"),
        ({"plan_for": 0}, pge.ArgumentError, "plan_for"),
        ({"wait_for": 0}, pge.ArgumentError, "wait_for"),
    ],
)
def test_bad_arguments_are_refused_before_any_work(
    client, case, monkeypatch, arguments, error, words
):
    monkeypatch.chdir(case.folder)
    with pytest.raises(error, match=words):
        pge.cluster.echelonize(client, "a.m64", "run", **arguments)
    assert not case.work.exists()


def test_a_format_that_cannot_hold_the_field_is_refused_before_any_task(client, tmp_path):
    pge.save(tmp_path / "a.m64", [[1]], 65537)
    seen = []
    arguments = {"rref": tmp_path / "r", "format": "meataxe-binary", "progress": seen.append}
    with pytest.raises(pge.ArgumentError, match="65536"):
        pge.cluster.echelonize(client, tmp_path / "a.m64", tmp_path / "run", **arguments)
    assert not seen
