"""A real Dask scheduler and real workers on loopback."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

import epfd
from epfd import RunError
from epfd.running import cluster
from small_runs import ENDLESS, assert_identical, python, scenario, stored_trials, wait_for

pytest.importorskip("distributed")

SCHEDULER = """
import asyncio, json, distributed
async def serve():
    async with distributed.Scheduler(host="127.0.0.1", port=0, dashboard=False, dashboard_address="127.0.0.1:0") as s:
        print(json.dumps(s.address), flush=True)
        await s.finished()
asyncio.run(serve())
"""
WORKER = """
import asyncio, sys, distributed
async def serve():
    options = dict(host="127.0.0.1", nthreads=1, dashboard=False, dashboard_address="127.0.0.1:0", local_directory=".")
    async with distributed.Worker(sys.argv[1], **options) as worker:
        print("ready", flush=True)
        await worker.finished()
asyncio.run(serve())
"""


@pytest.fixture
def scheduler(tmp_path_factory, monkeypatch):
    """Its process, its address, and a folder that is not the run's."""
    monkeypatch.setenv("DASK_LOGGING__DISTRIBUTED", "critical")
    folder = tmp_path_factory.mktemp("cluster")
    with python(folder, "-c", SCHEDULER) as process:
        yield process, json.loads(process.stdout.readline()), folder


def test_dask_gives_the_same_values_when_a_worker_is_killed(scheduler, tmp_path):
    _, address, folder = scheduler
    loaded, output = scenario(tmp_path, trials=1500), tmp_path / "dask.h5"
    alone = epfd.run(loaded, tmp_path / "alone.h5", workers=1)
    with ThreadPoolExecutor() as aside, python(folder, "-c", WORKER, address) as doomed:
        doomed.stdout.readline()
        running = aside.submit(epfd.run, loaded, output, scheduler=address)
        wait_for(lambda: running.done() or output.exists())
        doomed.kill()
        assert not running.done()
        with python(folder, "-c", WORKER, address):
            assert_identical(running.result(timeout=120), alone)


def test_dask_gives_the_same_sweep(scheduler, tmp_path):
    _, address, folder = scheduler
    loaded, vary = scenario(tmp_path), {"simulation.seed": [0, 1], "systems.polar.emission.eirp_dbw": [-56, -66]}
    alone = epfd.sweep(loaded, tmp_path / "alone", vary, workers=1)
    with python(folder, "-c", WORKER, address) as worker:
        worker.stdout.readline()
        spread = epfd.sweep(loaded, tmp_path / "dask", vary, scheduler=address)
    assert [point.status for point in spread.points] == ["done"] * 4
    for point, other in zip(spread.points, alone.points, strict=True):
        assert_identical(point, other)


def test_a_cluster_without_workers_is_an_error(scheduler, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "NO_WORKERS_TIMEOUT_S", 0.5)
    with pytest.raises(RunError, match="has had no workers"):
        epfd.run(scenario(tmp_path), tmp_path / "dask.h5", scheduler=scheduler[1])
    assert [each.name for each in tmp_path.iterdir()] == ["small.toml"]


def test_a_scheduler_that_dies_is_an_error(scheduler, tmp_path, monkeypatch):
    process, address, folder = scheduler
    monkeypatch.setattr(cluster, "CONNECT_TIMEOUT_S", 3.0)
    output = tmp_path / "dask.h5"
    with ThreadPoolExecutor() as aside, python(folder, "-c", WORKER, address) as worker:
        worker.stdout.readline()
        running = aside.submit(epfd.run, scenario(tmp_path, trials=ENDLESS), output, scheduler=address)
        wait_for(lambda: running.done() or output.exists())
        process.kill()
        with pytest.raises(RunError, match="no longer answers"):
            running.result(timeout=60)
    assert stored_trials(output) > 0


@pytest.mark.parametrize("mute", [False, True])
def test_an_unreachable_scheduler_is_one_line_and_status_3(tmp_path, mute):
    scenario(tmp_path)
    impatient = "import epfd.running.cluster as c, epfd.cli.app as a; c.CONNECT_TIMEOUT_S = 0.5; a.main()"
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if mute:
            held.listen()
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with python(tmp_path, "-c", impatient, "run", "small.toml", "--scheduler", address) as process:
            _, errors = process.communicate(timeout=60)
    assert (process.returncode, len(errors.splitlines())) == (3, 1)
    assert errors.startswith(f"error: {address}: no Dask scheduler answered")
