"""A real Dask scheduler and workers, each a process that the test starts on loopback."""

import json
import os
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
from helpers.files import rows
from helpers.processes import gone, until
from helpers.studies import SHOPS, blind
from helpers.suites import ROOT

from fjspt import InputError, study
from fjspt.solver import prepare

distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster(tmp_path):
    """Gives the scheduler's address and process, and a function that starts a worker in a folder of its own."""
    processes = []

    def start(role, *arguments):
        home = tmp_path / f"{role}{len(processes)}"
        home.mkdir()
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *arguments, "--host", "127.0.0.1"]
        command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        environment = {**os.environ, "PYTHONPATH": str(ROOT / "tests"), "DASK_TEMPORARY_DIRECTORY": str(home)}
        processes.append(subprocess.Popen(command, cwd=home, env=environment, stderr=subprocess.DEVNULL))
        return processes[-1]

    try:
        file = tmp_path / "scheduler.json"
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", file)
        address = json.loads(until(lambda: file.exists() and file.read_text()))["address"]
        yield address, scheduler, lambda: start("worker", address, "--nthreads", "1", "--no-nanny")
    finally:
        for process in processes:
            process.kill()
            process.wait()


def stalling(marker):
    """A method whose first run with seed 1 writes down its process and that one's parent, and hangs."""

    def method(shop, seed):
        if seed == 1 and shop.name == "3J2M" and not os.path.exists(marker):
            Path(marker).write_text(f"{os.getpid()} {os.getppid()}")
            time.sleep(120)
        return blind(shop, seed)

    return method


def when_stalled(marker, act):
    def watch():
        act(*map(int, until(lambda: marker.exists() and marker.read_text()).split()))

    thread = threading.Thread(target=watch)
    thread.start()
    return thread


def test_a_cluster_that_loses_a_worker_gives_the_same_rows(cluster, tmp_path):
    address, _, start_worker = cluster
    workers = {worker.pid: worker for worker in (start_worker(), start_worker())}
    prepare("qqd", "energy", [])
    with distributed.Client(address) as client:
        client.wait_for_workers(2, timeout=120)
    marker = tmp_path / "marker"
    methods = {"qqd": "qqd", "mine": stalling(str(marker)), "dies": lambda shop, seed: None if seed else os._exit(3)}
    killer = when_stalled(marker, lambda _, worker: workers[worker].kill())
    remote = study.run(SHOPS, methods, seeds=3, out=tmp_path / "remote", scheduler=address)
    killer.join()
    assert sorted(worker.poll() is None for worker in workers.values()) == [False, True]
    assert [run.key for run in remote.failed] == [("3J2M", "dies", 0), ("4J3M", "dies", 0)]
    until(lambda: gone(int(marker.read_text().split()[0])))

    local = study.run(SHOPS, methods, seeds=3, out=tmp_path / "local", workers=1)
    remote_rows, local_rows = (rows(each.folder / "runs.csv", without=["seconds"]) for each in (remote, local))
    assert remote_rows == local_rows
    assert len(remote_rows) == 18
    assert not [file for file in tmp_path.glob("worker*/**/*") if file.suffix in (".json", ".jsonl", ".csv")]


@pytest.mark.filterwarnings("ignore:the scheduler .* has no workers yet")
def test_a_stop_ends_the_remote_run_and_a_lost_scheduler_fails_none(cluster, tmp_path):
    address, scheduler, start_worker = cluster
    start_worker()
    marker, stop = tmp_path / "marker", threading.Event()
    arguments = {"seeds": 3, "out": tmp_path / "out", "scheduler": address, "workers": 1}

    watcher = when_stalled(marker, lambda *_: stop.set())
    stopped = study.run(SHOPS, [stalling(str(marker))], stop=stop, **arguments)
    watcher.join()
    assert (stopped.interrupted, len(stopped.runs)) == (True, 2)
    until(lambda: gone(int(marker.read_text().split()[0])), seconds=60)

    marker.unlink()
    watcher = when_stalled(marker, lambda *_: scheduler.kill())
    with pytest.raises(InputError, match="lost the Dask scheduler"):
        study.run(SHOPS, [stalling(str(marker))], **arguments)
    watcher.join()
    assert study.load(tmp_path / "out").runs == stopped.runs


@pytest.mark.parametrize("address", ["nonsense://127.0.0.1:1", "127.0.0.1", ""])
def test_a_malformed_address_is_refused(tmp_path, address):
    with pytest.raises(InputError, match="cannot reach a Dask scheduler"):
        study.run(SHOPS, [blind], seeds=1, out=tmp_path, scheduler=address)
