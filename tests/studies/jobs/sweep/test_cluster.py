import json
import socket
import sys

import pytest

from ptsopt.studies import InputError
from ptsopt.studies.jobs.sweep import cluster
from ptsopt.studies.jobs.sweep.job import sweep

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
MANY = 'samples = 60\n"life.slope" = { low = 4, high = 6 }'


def test_a_real_cluster_gives_the_same_results_though_a_worker_is_killed(
    study_file, tmp_path, start, wait_until, monkeypatch, no_figures
):
    distributed = pytest.importorskip("distributed")
    elsewhere, card = tmp_path / "cluster", tmp_path / "cluster" / "scheduler.json"
    elsewhere.mkdir()
    scheduler = start("-m", "dask", "scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", card, cwd=elsewhere)
    wait_until(lambda: card.exists() and card.read_text().rstrip().endswith("\n}"))
    address = json.loads(card.read_text())["address"]
    path, field = study_file(MANY, "[[120, 1.1e3], [90, 9e3], [60, 9e4], [40, 8e5]]", '"f.csv"'), tmp_path / "f.csv"
    field.write_text("load,cycles\n120,1100\n90,9000\n60,90000\n")

    with monkeypatch.context() as patch, pytest.raises(InputError, match="has no workers"):
        patch.setattr(cluster, "_PATIENCE_SECONDS", 0)
        sweep(path, scheduler=address)

    options = ("--nthreads", 1, "--no-nanny", "--local-directory", elsewhere)
    workers = [start("-m", "dask", "worker", address, *LOOPBACK, *options, cwd=elsewhere) for _ in range(2)]
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
    with monkeypatch.context() as patch, pytest.raises(InputError, match=r"Install ptsopt 9\.9 on every worker"):
        patch.setattr(cluster, "version", lambda: "9.9")
        sweep(path, scheduler=address)

    def disturb(stage, done, total):
        field.unlink(missing_ok=True)  # from now on nobody can read the user's file
        if done == 10:
            workers[0].kill()

    sweep(path, out=tmp_path / "here", jobs=1)
    sweep(path, out=tmp_path / "there", scheduler=address, progress=disturb)
    assert workers[0].poll() is not None
    assert (tmp_path / "there" / "sweep.csv").read_bytes() == (tmp_path / "here" / "sweep.csv").read_bytes()

    path, out = study_file(MANY), tmp_path / "lost"
    with pytest.raises(InputError, match=r"connection to the scheduler was lost\. What has ended is saved"):
        sweep(path, out=out, scheduler=address, progress=lambda stage, done, total: done == 3 and scheduler.kill())
    assert sweep(path, out=out, jobs=1).resumed >= 3


@pytest.mark.parametrize("listens", [False, True])
def test_an_unreachable_scheduler_is_bad_input(study_file, tmp_path, monkeypatch, listens):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        if listens:  # but never answers
            closed.listen()
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(InputError, match=f"{address}: no Dask scheduler answers"):
            sweep(study_file(MANY), out=tmp_path / "out", scheduler=address)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("address", ["", "foo://127.0.0.1:1", "127.0.0.1:port"])
@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_a_malformed_address_is_bad_input(study_file, address):
    pytest.importorskip("distributed")
    with pytest.raises(InputError, match="Give the address that `dask scheduler` prints"):
        sweep(study_file(MANY), scheduler=address)


def test_the_missing_extra_is_named(study_file, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"dask\[distributed\]"):
        sweep(study_file(MANY), scheduler="tcp://127.0.0.1:8786")
