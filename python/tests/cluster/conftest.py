"""A real scheduler and worker processes on loopback."""

import pytest

from pge.cluster._client import local_client

from .cases import Case, wait_until


@pytest.fixture
def case(tmp_path, command):
    return Case(tmp_path, command)


@pytest.fixture(scope="package")
def shared_client():
    with local_client(2) as client:
        yield client


@pytest.fixture
def client(shared_client):
    shared_client.wait_for_workers(2, timeout=120)
    yield shared_client
    wait_until(lambda: not shared_client.cluster.scheduler.tasks)
