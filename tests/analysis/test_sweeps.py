import csv
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from pytest import approx

import raytrace as rt

PLATE = """
import raytrace as rt
def scene(n: float = 1.5):
    below = rt.Detector([(-1, -2), (1, -2)], name="=below")
    return rt.Scene([rt.Region(rt.Slab(-1, 0), n), below, rt.Ray((0, 1), -90)])
"""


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


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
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
