"""Runs that are interrupted, killed or damaged."""

import os
import signal
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

import pge
import pge.cluster
from pge._run import OUTPUTS, Run

from .cases import shell, wait_until, waiting_process, watched


def test_a_killed_worker_loses_no_finished_task(client, case):
    gate = case.folder / "gate"
    with ThreadPoolExecutor() as pool, watched(client, case.folder / "log", gate) as log:
        running = pool.submit(case.run, client)
        victim = waiting_process(gate)
        run = Run.attach(case.work)
        finished = set(range(run.tasks)) - set(run.pending())
        os.kill(victim, signal.SIGKILL)
        gate.unlink()
        case.check(running.result(timeout=120))
    # So Dask lost results, and asked for their tasks again.
    assert any(task in finished for task, process in log() if process == victim)
    assert any(task not in finished for task, process in log() if process != victim)
    assert max(Counter(task for task, _ in log() if task in finished).values()) == 1


@pytest.mark.parametrize("heir", ["cluster", "command"])
def test_a_killed_client_is_resumed(client, case, command, heir):
    gate = case.folder / "gate"
    with watched(client, case.folder / "log", gate) as log:
        address = client.scheduler.address
        with shell(case, "--scheduler", address, "--block-size=50", *case.flags()) as process:
            try:
                waiting_process(gate)
                with pytest.raises(pge.RunDirectoryError, match="another run is using it"):
                    case.run(client)
            finally:
                process.kill()
        wait_until(lambda: not client.cluster.scheduler.tasks)
        gate.unlink()
        wait_until(
            lambda: not any(client.run(lambda dask_worker: len(dask_worker.active_keys)).values())
        )
        run, earlier = Run.attach(case.work), len(log())
        pending = run.pending()
        assert 0 < len(pending) < run.tasks
        if heir == "cluster":
            case.check(case.run(client, block_size=None))
            assert {task for task, _ in log()[earlier:]} <= set(pending)
        else:
            command(
                "echelonize", case.input, "--work-dir", case.work, "--memory=64MiB", *case.flags()
            )
            case.check(case.rank)


def test_an_interrupted_call_lets_go_of_the_directory(client, case):
    def interrupt(fraction):
        if fraction > 0.3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as kept:
        case.run(client, progress=interrupt)
    wait_until(lambda: not client.cluster.scheduler.tasks)
    fractions = []
    case.check(case.run(client, progress=fractions.append))
    assert fractions[0] > 0.3
    assert kept.traceback


def test_a_damaged_block_is_reported_and_then_recomputed(client, case):
    Run.prepare(case.work, case.input, None, list(OUTPUTS), 0, {"block_size": 50}).close()
    block = case.work / "pge-7.block"
    data = bytearray(block.read_bytes())
    data[len(data) // 2] ^= 1
    block.write_bytes(data)
    with pytest.raises(pge.RunDirectoryError, match=r"pge-7\.block"):
        case.run(client)
    case.check(case.run(client))


@pytest.fixture
def ctrl_c():
    """A job in the background ignores the signal, and its children would inherit that."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


def test_ctrl_c_in_a_finalizer_still_stops_the_run(client, case, ctrl_c):
    class Garbage:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    def collect(_):
        Garbage()
        wait_until(lambda: False)

    hook = sys.unraisablehook
    with pytest.raises(KeyboardInterrupt):
        case.run(client, progress=collect)
    assert sys.unraisablehook is hook


def test_ctrl_c_in_a_shell(case, ctrl_c):
    process = shell(case, "--workers=1", "--block-size=20", *case.flags())
    wait_until((case.work / "pge.manifest").exists)
    run = Run.attach(case.work)
    wait_until(lambda: len(run.pending()) < run.tasks)
    os.killpg(process.pid, signal.SIGINT)
    output, errors = process.communicate(timeout=120)
    assert (process.returncode, output) == (130, "")
    assert "pge: interrupted; the same command resumes the run\n" in errors
    assert "KeyboardInterrupt" not in errors
    assert "Compute Failed" not in errors
    assert run.pending()
