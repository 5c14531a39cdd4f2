import csv
import json
import multiprocessing
import os
import signal
import threading
import time
import uuid
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx

import raytrace as rt
from raytrace.analysis import remote

PLATE = """
import raytrace as rt
def scene(n: float = 1.5):
    below = rt.Detector([(-1, -2), (1, -2)], name="=below")
    return rt.Scene([rt.Region(rt.Slab(-1, 0), n), below, rt.Ray((0, 1), -90)])
"""


ECHO = """
import raytrace as rt
def scene(file="a", allow_pickle=1.0, error=None):
    return rt.Scene([rt.Ray((0, 0), 0, power=allow_pickle * len(file))])
"""
RADIANS = {"origin": (0, 0), "angle": np.pi / 4}  # a ray that warns


def test_a_failed_case_is_named_and_the_rest_are_kept():
    with ThreadPoolExecutor(2) as pool, pytest.warns(rt.TraceWarning, match="fn=0: ZeroDivisionError"):
        answers = rt.sweep(lambda fn: 1 / fn, [{"fn": fn} for fn in (4, 0, 2)], executor=pool)
    assert answers == [0.25, None, 0.5]
    assert answers.failures[0].case == {"fn": 0}
    assert answers.to_pandas()["fn"].tolist() == [4, 0, 2]


def test_the_command_writes_a_table_and_a_plot_though_a_case_fails(cli, write, tmp_path):
    status, _, errors = cli("sweep", write("plate.py", PLATE), "--vary", "n=-1:3:3", "-o", "t.csv", "-o", "t.png")
    rows = list(csv.DictReader((tmp_path / "t.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert status == 1 and "n=-1.0" in errors and "line 5" in errors
    assert [float(row["detected"]) for row in rows[1:]] == approx([1, 0.6], abs=1e-5)
    assert "'=below TE" in rows[0] and (tmp_path / "t.png").exists()


def test_any_name_and_any_text_can_be_written_and_drawn(cli, write, tmp_path):
    vary = "--vary", "file=$5^$,b", "--vary", "allow_pickle=-1,2", "--vary", "error=None"
    assert cli("sweep", write("echo.py", ECHO), *vary, "-o", "t.npz", "-o", "t.png")[0] == 1
    with np.load(tmp_path / "t.npz") as table:
        assert table["file"].tolist() == ["$5^$", "$5^$", "b", "b"] and table["error"].tolist() == ["None"] * 4
        assert table["allow_pickle"].tolist() == [-1, 2, -1, 2] and table["emitted"][1::2].tolist() == [8, 2]
        assert "power" in table["error (raised)"][0]
    assert (tmp_path / "t.png").exists()


@pytest.mark.parametrize("processes", [False, True])
def test_each_case_gives_its_warning_once_from_a_pool(processes):
    pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) if processes else ThreadPoolExecutor(2)
    with pool, warnings.catch_warnings(record=True, action="always") as caught:
        rays = rt.sweep(rt.Ray, [RADIANS, RADIANS, RADIANS | {"angle": 45}], executor=pool)
    assert [ray.angle for ray in rays] == [np.pi / 4, np.pi / 4, 45]
    assert [(w.category, "radians" in str(w.message)) for w in caught] == [(rt.TraceWarning, True)] * 2


def test_the_threads_of_a_worker_keep_their_warnings_apart():
    class Local(RuntimeWarning):
        """It cannot be pickled."""

    def call(text):
        together.wait()
        warnings.warn(text, Local, stacklevel=1)
        together.wait()

    together, before = threading.Barrier(2, timeout=60), (warnings.showwarning, warnings.filters[:])
    with ThreadPoolExecutor(2) as pool:
        replies = list(pool.map(lambda text: remote.replied(lambda: call(text), "elsewhere"), "ab"))
    assert [[one[:2] for one in heard] for _, heard in replies] == [[("a", RuntimeWarning)], [("b", RuntimeWarning)]]
    assert (warnings.showwarning, warnings.filters) == before


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.slow
def test_a_cluster_runs_equal_cases_each_and_sends_back_their_warnings(cli, write):
    from distributed import Client, LocalCluster

    def fails():
        warnings.warn("of my own", FutureWarning, stacklevel=1)
        return rt.Ray(**RADIANS).angle / 0

    options = {"threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with LocalCluster(n_workers=1, **options) as cluster, Client(cluster) as client:
        for executor in (client, client.get_executor()):
            assert len(set(rt.sweep(uuid.uuid4, [{}] * 4, executor=executor))) == 4
        with warnings.catch_warnings(record=True, action="always") as caught:
            assert rt.sweep(fails, [{}], executor=client) == [None]
        said = " ".join(f"{w.category.__name__}: {w.message}" for w in caught)
        assert "FutureWarning: of my own" in said and "radians" in said and "ZeroDivisionError" in said
        scene = write("plate.py", PLATE + "options = {'max_events': 1}")
        _, output, errors = cli("sweep", scene, "--vary", "n=2", "--scheduler", cluster.scheduler_address, "--json")
        assert json.loads(output)[0]["truncated"] > 0 and "max_events" in errors


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.slow
def test_a_cluster_finishes_a_sweep_though_a_worker_is_killed(cli, write, tmp_path):
    from distributed import Client, LocalCluster

    def detected(n, victim, folder):
        time.sleep(0.05)
        open(os.path.join(folder, f"{os.getpid()}-{n}"), "w").close()
        if os.getpid() == victim and sum(name.startswith(f"{victim}-") for name in os.listdir(folder)) == 3:
            os.kill(victim, signal.SIGKILL)
        return rt.trace(rt.Scene([rt.Region(rt.Slab(top=0), n, name="glass"), rt.Ray((0, 1), -90)])).escaped.power.min()

    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
        "silence_logs": 50,
    }
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        victim, indices = min(client.run(os.getpid).values()), [1.1 + 0.1 * step for step in range(24)]
        answers = rt.sweep(
            detected,
            [{"n": n, "victim": victim, "folder": str(tmp_path)} for n in indices],
            executor=client.get_executor(),
        )
        assert victim not in client.run(os.getpid).values()
        assert list(answers) == approx([((n - 1) / (n + 1)) ** 2 for n in indices])
        status, output, _ = cli(
            "sweep",
            write("plate.py", PLATE),
            "--vary",
            "n=2,3",
            "--scheduler",
            cluster.scheduler_address,
            "--json",
        )
        assert status == 0 and '"detected": 0.79999' in output
