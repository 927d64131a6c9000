"""The runner on a real Dask cluster: a scheduler and two worker processes, all on loopback."""

import os
import signal
import socket
import sys

import numpy as np
import pytest

from hybridlib.paper.study import Setting, load_study, run_study, runner, workers

distributed = pytest.importorskip("distributed", reason='needs the "dask" extra')
pytestmark = pytest.mark.slow

SETTING = Setting("noise", max_components=8)
MEASURES = ["SE", "KLinf floored"]
REPETITIONS = 12


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "processes": True,
        "host": "127.0.0.1",
        "dashboard_address": None,
        # Even without a dashboard the scheduler serves HTTP. Keep that on loopback too.
        "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        "local_directory": tmp_path_factory.mktemp("dask"),
    }
    with (
        distributed.LocalCluster(**options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def expected():
    return run_study(SETTING, REPETITIONS, measures=MEASURES)


def run_on(client, directory, measures=MEASURES):
    address = client.scheduler.address
    run_study(SETTING, REPETITIONS, measures=measures, directory=directory, scheduler=address)
    return load_study(SETTING, directory)


def assert_same(study, expected):
    assert study.table().equals(expected.table())
    for one, other in zip(study.trials, expected.trials, strict=True):
        assert np.array_equal(one.parameters, other.parameters)


def test_workers_without_the_folder_fit_and_score_as_one_process_does(
    client, expected, tmp_path, monkeypatch
):
    # The workers started elsewhere, so this relative path leads them nowhere.
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(runner, "run_locally", None)
    assert run_on(client, "results", measures=[]).measures == []
    assert_same(run_on(client, "results"), expected)
    assert not any(client.run(os.path.exists, "results").values())


def test_killing_a_busy_worker_loses_nothing(client, expected, tmp_path, monkeypatch):
    pids, killed, save_study = client.run(os.getpid), [], runner.save_study

    def save_and_kill(study, path):
        save_study(study, path)
        busy = [address for address, tasks in client.processing().items() if tasks]
        if busy and not killed:
            killed.append(pids[busy[0]])
            os.kill(killed[0], getattr(signal, "SIGKILL", signal.SIGTERM))

    monkeypatch.setattr(runner, "save_study", save_and_kill)
    assert_same(run_on(client, tmp_path), expected)
    assert killed
    # The cluster replaces the dead worker, and cannot shut down cleanly until it has.
    client.wait_for_workers(2, timeout=120)
    assert killed[0] not in client.run(os.getpid).values()


def test_an_address_with_no_scheduler_is_named(monkeypatch):
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.5)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(ConnectionError, match=f"No Dask scheduler answered at {address}"):
            run_study(SETTING, 1, scheduler=address)


def test_without_dask_it_says_what_to_install(client, monkeypatch):
    address = client.scheduler.address
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ImportError, match=r"\[dask\]"):
        run_study(SETTING, 1, scheduler=address)
