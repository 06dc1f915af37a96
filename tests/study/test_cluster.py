"""A real Dask scheduler and workers, each a process that the test starts on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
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
        path = os.pathsep.join([str(ROOT), str(ROOT / "tests")])
        environment = {**os.environ, "PYTHONPATH": path, "DASK_TEMPORARY_DIRECTORY": str(home)}
        processes.append(subprocess.Popen(command, cwd=home, env=environment, stderr=subprocess.DEVNULL))
        return processes[-1]

    try:
        file = tmp_path / "scheduler.json"
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", file)
        address = json.loads(until(lambda: file.exists() and file.read_text()))["address"]
        yield address, scheduler, lambda *more: start("worker", address, "--nthreads", "1", "--no-nanny", *more)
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


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_a_study_outlasts_unfit_workers_and_gives_up_on_a_frozen_scheduler(cluster, tmp_path, monkeypatch, recwarn):
    address, scheduler, start_worker = cluster
    marker, stop, other_release = tmp_path / "marker", threading.Event(), tmp_path / "other_release.py"
    other_release.write_text("import fjspt; fjspt.__version__ = '0.0'")
    monkeypatch.setattr("fjspt.study.execution.cluster.roster._SECONDS_BETWEEN_CALLS", 0.1)

    def patience(module, seconds):
        monkeypatch.setattr(f"fjspt.study.execution.cluster.{module}.PATIENCE", seconds)

    def begin(out):
        method = stalling(str(marker))
        return pool.submit(study.run, SHOPS, [method], seeds=5, out=tmp_path / out, scheduler=address, stop=stop)

    def told(text):
        until(lambda: running.done() or any(text in str(notice.message) for notice in recwarn.list))
        assert not running.done(), running.result()
        recwarn.list[:] = [notice for notice in recwarn.list if text not in str(notice.message)]

    with ThreadPoolExecutor(1) as pool:
        try:
            running = begin("first")
            told("has no workers yet")
            wrong = start_worker("--preload", other_release)  # it is handed the runs that were waiting
            told("but answers: 0.0; it gets no runs")
            told("no usable worker")
            frozen = start_worker()
            until(marker.exists)
            frozen.send_signal(signal.SIGSTOP)
            patience("roster", 1)
            told("does not answer")
            told("no usable worker")
            last = start_worker()
            result = running.result(120)
            assert [run.status for run in result.runs] == ["feasible"] * 10

            patience("roster", 60)
            monkeypatch.setattr("fjspt.study.execution.cluster.roster._HEAD_START", 120)
            frozen.kill()
            with pytest.raises(InputError, match=r"needs fjspt .* but answers: 0\.0"):
                begin("refused").result(120)

            wrong.kill()
            marker.unlink()
            recwarn.clear()
            running = begin("second")
            until(marker.exists)
            last.kill()
            told("no usable worker")
            scheduler.send_signal(signal.SIGSTOP)
            patience("link", 0.5)
            with pytest.raises(InputError, match=r"lost the Dask scheduler .* silent"):
                running.result(120)
        finally:
            stop.set()


def test_a_port_that_never_answers_is_given_up_and_does_not_hold_a_stop(tmp_path, monkeypatch):
    """The dashboard's port is such a one: it waits for a request."""
    with socket.create_server(("127.0.0.1", 0)) as server, ThreadPoolExecutor(1) as pool:
        arguments = {"seeds": 1, "out": tmp_path, "scheduler": f"tcp://127.0.0.1:{server.getsockname()[1]}"}
        monkeypatch.setattr("fjspt.study.execution.cluster.link._CONNECT_SECONDS", 600)
        stop = threading.Event()
        running = pool.submit(study.run, SHOPS, [blind], stop=stop, **arguments)
        with server.accept()[0]:
            stop.set()
            assert running.result(120).interrupted
        monkeypatch.setattr("fjspt.study.execution.cluster.link._CONNECT_SECONDS", 0.3)
        with pytest.raises(InputError, match=r"cannot reach .* not that of its dashboard"):
            study.run(SHOPS, [blind], **arguments)


@pytest.mark.parametrize("address", ["nonsense://127.0.0.1:1", "127.0.0.1", ""])
def test_a_malformed_address_is_refused(tmp_path, address):
    with pytest.raises(InputError, match="cannot reach a Dask scheduler"):
        study.run(SHOPS, [blind], seeds=1, out=tmp_path, scheduler=address)
