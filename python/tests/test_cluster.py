"""A real scheduler and worker processes on loopback, against the command."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from importlib import import_module

import psutil
import pytest
from distributed import WorkerPlugin

import pge
import pge.cluster
from pge._run import OUTPUTS, Run
from pge.cluster import _graph
from pge.cluster._client import _budget, local_client
from pge.cluster._worker import Capacity


class Case:
    """An input, with the command's outputs for it."""

    def __init__(self, folder, command, q=3, shape=(200, 230), rank=170, ending="m64"):
        self.folder, self.rank = folder, rank
        self.input, self.work = folder / f"a.{ending}", folder / "run"
        pge.save(self.input, pge.Matrix.random(*shape, q, rank=rank, seed=1))
        command("echelonize", self.input, "--field", q, *self.flags("expected"))
        self.outputs = {name: folder / f"actual-{name}" for name in OUTPUTS}

    def flags(self, prefix="actual"):
        return [f"--{name.replace('_', '-')}={self.folder}/{prefix}-{name}" for name in OUTPUTS]

    def run(self, client, block_size=50, **options):
        return pge.cluster.echelonize(
            client, self.input, self.work, block_size=block_size, **options, **self.outputs
        )

    def check(self, rank):
        assert rank == self.rank
        for name, path in self.outputs.items():
            assert path.read_bytes() == (self.folder / f"expected-{name}").read_bytes(), name
        assert not self.work.exists()


@pytest.fixture
def case(tmp_path, command):
    return Case(tmp_path, command)


@pytest.fixture(scope="module")
def shared_client():
    with local_client(2) as client:
        yield client


@pytest.fixture
def client(shared_client):
    shared_client.wait_for_workers(2, timeout=120)
    yield shared_client
    wait_until(lambda: not shared_client.cluster.scheduler.tasks)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@contextmanager
def watched(client, log, gate=None):
    """Logs each task that a worker computes. While `gate` exists, ClearDown(2,2) waits."""

    class Watcher(WorkerPlugin):
        def setup(self, worker):
            self.unwatched = Run.run_task

            def run_task(run, task, options):
                while gate and gate.exists() and run.describe(task).name == "ClearDown(2,2)":
                    # Not `write_text`, which could make the gate again.
                    with suppress(FileNotFoundError), gate.open("r+") as file:
                        file.write(f"{os.getpid():10}")
                    time.sleep(0.05)
                ran = self.unwatched(run, task, options)
                if ran:
                    with log.open("a") as file:
                        file.write(f"{task} {os.getpid()}\n")
                return ran

            Run.run_task = run_task

        def teardown(self, worker):
            Run.run_task = self.unwatched

    if gate:
        gate.touch()
    client.register_plugin(Watcher(), name="watcher")
    try:
        yield lambda: [tuple(map(int, line.split())) for line in log.read_text().splitlines()]
    finally:
        if gate:
            gate.unlink(missing_ok=True)
        client.wait_for_workers(2, timeout=120)
        client.unregister_worker_plugin("watcher")


def waiting_process(gate):
    """The worker that has stopped at the gate."""
    wait_until(gate.read_text)
    return int(gate.read_text())


def shell(case, *flags):
    words = [sys.executable, "-m", "pge.cluster", case.input, "--work-dir", case.work, *flags]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(words, **pipes, text=True, process_group=0)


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
    assert not [name for names in plugins.values() for name in names if name.startswith("pge")]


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


def test_ctrl_c_in_a_shell(case):
    # A child inherits an ignored signal, as from a job in the background, but not a handler.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = shell(case, "--workers=1", "--block-size=20", *case.flags())
    signal.signal(signal.SIGINT, previous)
    wait_until((case.work / "pge.manifest").exists)
    run = Run.attach(case.work)
    wait_until(lambda: len(run.pending()) < run.tasks)
    os.killpg(process.pid, signal.SIGINT)
    output, errors = process.communicate(timeout=120)
    assert (process.returncode, output) == (130, "")
    assert errors.endswith("pge: interrupted; the same command resumes the run\n")
    assert "KeyboardInterrupt" not in errors
    assert run.pending()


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
