"""Whole runs, against the command."""

import subprocess
import sys
import threading

import psutil
import pytest

import pge
import pge.cluster
from pge._run import Run
from pge.cluster import _graph
from pge.cluster._client import _budget
from pge.cluster._worker import Capacity

from .cases import Case, shell, wait_until, watched


@pytest.mark.parametrize(
    ("q", "shape", "rank", "ending", "block_size"),
    [
        (2, (300, 300), 300, "m64", None),
        (9, (150, 40), 31, "g", 32),
        (65521, (40, 150), 40, "mtx", 32),
        (5, (0, 4), 0, "m64", None),
    ],
)
def test_outputs_are_the_commands(client, command, tmp_path, q, shape, rank, ending, block_size):
    case = Case(tmp_path, command, q, shape, rank, ending)
    case.check(case.run(client, block_size, q=q))


def test_dask_gets_the_plan_and_no_data_and_dead_blocks_go(client, case):
    scheduler, seen, files = client.cluster.scheduler, {}, []

    def look(fraction):
        files.append(len(list(case.work.glob("*.block"))))
        if fraction == 1:
            run = Run.attach(case.work)
            states = {key[1]: state for key, state in scheduler.tasks.items() if type(key) is tuple}
            assert len(states) == run.tasks
            for task, state in states.items():
                info = run.describe(task)
                before = [other.key[1] for other in state.dependencies if type(other.key) is tuple]
                assert (sorted(before), state.priority[0]) == (info.dependencies, info.priority)
                assert state.nbytes < 100
                assert len(before) == len(state.dependencies)
                run.release(task)
            seen.update(tasks=run.tasks, left=len(list(case.work.glob("*.block"))))

    with watched(client, case.folder / "log") as log:
        case.check(case.run(client, progress=look))
    assert len({process for _, process in log()}) == 2
    assert files[-1] == seen["left"] < seen["tasks"]


def test_dead_blocks_go_while_the_client_does_nothing(client, case):
    run, seen = [], []

    def stall(_):
        if not run:
            run.append(Run.attach(case.work))
        elif not seen:
            states = client.cluster.scheduler.tasks
            wait_until(lambda: all(state.state == "memory" for state in list(states.values())))
            seen.append(sorted(case.work.glob("*.block")))
            for task in range(run[0].tasks):
                run[0].release(task)
            seen.append(sorted(case.work.glob("*.block")))

    case.check(case.run(client, progress=stall))
    assert seen[0] == seen[1]


def test_workers_keep_their_threads_and_forget_the_run(client, case):
    def thread_names(dask_worker):
        return {thread.name for thread in dask_worker.executor._threads}

    case.check(case.run(client))
    before = client.run(thread_names)
    case.check(case.run(client))
    assert all(names <= client.run(thread_names)[worker] for worker, names in before.items())
    plugins = client.run(lambda dask_worker: list(dask_worker.plugins))
    assert not [name for names in plugins.values() for name in names if str(case.work) in name]


def test_a_block_that_shows_late_is_waited_for(client, case):
    block, aside = case.work / "pge-19.block", case.folder / "aside"
    timer = threading.Timer(1, aside.rename, [block])

    def hide(fraction):
        if fraction == 0:
            timer.start()

    def hidden(*arguments):
        futures = submit(*arguments)
        block.rename(aside)
        return futures

    submit = _graph._submit
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_graph, "_submit", hidden)
        case.check(case.run(client, progress=hide))


def test_the_blocks_suit_the_workers_that_are_planned_for(client, command, tmp_path, caplog):
    case = Case(tmp_path, command, 251, (640, 640), 640)

    def stop(_):
        raise KeyboardInterrupt

    def side(plan_for, planned):
        case.work = tmp_path / f"for-{planned}"
        with caplog.at_level("INFO", "pge.cluster"), pytest.raises(KeyboardInterrupt):
            case.run(client, block_size=None, plan_for=plan_for, wait_for=2, progress=stop)
        said = [record.message for record in caplog.records if record.name == "pge.cluster"][-1]
        assert f"planned for {planned} workers; workers so far: 2" in said
        return int(said.removeprefix("blocks of ").split()[0])

    assert side(6, planned=6) < side(None, planned=2) < 640


def test_the_rank_alone(client, case):
    assert pge.cluster.echelonize(client, case.input, case.work, threads=2) == case.rank


def test_the_smallest_worker_limits_the_blocks(tmp_path):
    def tasks(*workers):
        slots, memory = _budget(list(workers))
        run = Run.prepare(
            tmp_path / "run", tmp_path / "a.m64", None, [], memory, {"threads": slots}
        )
        run.clear()
        return run.tasks

    pge.save(tmp_path / "a.m64", pge.Matrix.zeros(4000, 4000, 251))
    large, small = Capacity(1, None), Capacity(1, 10 << 20)
    assert tasks(large, large) < tasks(large, small)
    assert tasks(large, large) < tasks(*[large] * 20)


def test_without_a_client_it_listens_on_loopback_only(case):
    hosts = set()

    def look(_):
        if not hosts:
            for process in (psutil.Process(), *psutil.Process().children(recursive=True)):
                sockets = process.net_connections()
                hosts.update(each.laddr.ip for each in sockets if each.status == "LISTEN")

    case.check(case.run(None, block_size=None, progress=look))
    assert hosts == {"127.0.0.1"}


def test_from_a_shell(client, case):
    process = shell(case, "--workers=1", *case.flags())
    output, errors = process.communicate(timeout=120)
    assert (process.returncode, errors) == (0, "")
    case.check(int(output))

    process = shell(case, "--scheduler", client.scheduler.address, "--field=2")
    output, errors = process.communicate(timeout=120)
    assert (process.returncode, output) == (1, "")
    assert errors.startswith("pge: ")
    assert "GF(2)" in errors


def test_the_shell_says_what_was_chosen(client, case):
    flags = "--scheduler", client.scheduler.address, "--plan-for=3", "--wait-for=2"
    output, errors = shell(case, *flags, *case.flags()).communicate(timeout=120)
    case.check(int(output))
    assert errors.startswith("pge: blocks of ")
    assert "planned for 3 workers; workers so far: 2" in errors


def test_a_field_with_its_own_polynomial(client, tmp_path):
    table, rref = tmp_path / "a.txt", tmp_path / "rref.mtx"
    table.write_text("Title\n2 27\n1 128\n")
    words = [sys.executable, "-m", "pge.cluster", table, "--work-dir", tmp_path / "run"]
    words += ["--scheduler", client.scheduler.address, "--rref", rref, "--polynomial", "0x11B"]
    done = subprocess.run([*words, "--field", "256"], text=True, capture_output=True, check=True)
    assert done.stdout == "1\n"
    assert f"pge: warning: {table}: line 1: left out 'Title' as a heading\n" in done.stderr
    assert pge.load(rref) == pge.Matrix([[1, 128], [0, 0]], pge.Field(256, 0x11B))
    with pytest.warns(pge.ReadWarning, match="left out 'Title'"):
        assert pge.cluster.echelonize(client, table, tmp_path / "run", q=256) == 2


def test_a_wide_field(client, tmp_path, command):
    case = Case(tmp_path, command, q="2^127-1", shape=(40, 45), rank=33, ending="pge")
    case.check(case.run(client, block_size=15))
    with pytest.raises(pge.ArgumentError, match="npy holds no field"):
        pge.cluster.echelonize(client, case.input, case.work, rref=tmp_path / "r.npy")
    assert Run.attach(case.work).pending()
