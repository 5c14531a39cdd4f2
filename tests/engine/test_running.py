"""Starting, stopping, and the cache of compiled code."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import raytrace as rt
from raytrace.engine.compiled import cache

MIRAGE = """
import raytrace as rt
ray = rt.Ray((0, 1), 0)
scene = rt.Scene([ray], ambient=rt.Mirage(15, 15, 0.1), bounds=(-1, 0, 1, 2))
print(f"{rt.trace(scene, engine='compiled').escaped.optical_path[0] - 1:.4e}")
"""


def test_a_small_scene_loads_neither_numba_nor_matplotlib(python):
    code = "import sys, raytrace as rt; rt.trace(rt.load('fresnel_rhomb'))\n"
    code += "print({'numba', 'matplotlib', 'pint', 'scipy.integrate'} & set(sys.modules))"
    assert python("-c", code).stdout.strip() == "set()"


def test_auto_hands_a_huge_tree_to_the_compiled_engine(python):
    rt.trace(rt.load("prism"), engine="compiled")
    code = "import raytrace as rt; scene = rt.Scene([rt.Region(rt.Disk((0, 0), 1), 1.5), rt.Ray((0, 0.9), 0)])\n"
    code += "print(rt.trace(scene, max_events=10**7).engine)"
    assert python("-c", code).stdout.strip() == "compiled"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGINT to send")
@pytest.mark.parametrize("engine, rays", [("scipy", 1), ("compiled", 1), ("compiled", 1000)])
def test_ctrl_c_stops_an_endless_trace(engine, rays):
    code = (
        "import signal, raytrace as rt; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"scene = rt.Scene([rt.Region(rt.Disk((0, 0), 1), 1.5), rt.Fan((0, 0.9), (0, 1), {rays})])\n"
        f"rt.trace(scene, engine={engine!r}, max_events=1); print(flush=True)\n"
        f"rt.trace(scene, engine={engine!r}, max_events=10**15)"
    )
    with subprocess.Popen(
        [sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as child:
        try:
            child.stdout.readline()
            time.sleep(0.3)
            child.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in child.communicate(timeout=60)[1]
        finally:
            child.kill()


def test_a_cache_that_cannot_be_written_is_done_without(python, tmp_path):
    (tmp_path / "file").touch()
    done = python("-c", MIRAGE, RAYTRACE_CACHE=str(tmp_path / "file" / "cache"))
    assert float(done.stdout) == 277.45e-6
    assert "cannot be written" in done.stderr


def test_two_first_compiles_at_once_then_damage_then_a_changed_source(python, tmp_path):
    package = shutil.copytree(
        Path(rt.__file__).parent, tmp_path / "raytrace", ignore=shutil.ignore_patterns("__pycache__")
    )
    own = {"RAYTRACE_CACHE": str(tmp_path / "cache")}
    both = [
        subprocess.Popen([sys.executable, "-c", MIRAGE], cwd=tmp_path, env=os.environ | own, stdout=subprocess.PIPE)
        for _ in "ab"
    ]
    assert [float(child.communicate(timeout=300)[0]) for child in both] == [277.45e-6] * 2
    assert not list(package.rglob("*.nb[ic]"))  # so a read-only install is no obstacle

    for file in (tmp_path / "cache").rglob("*mirage*.nbc"):
        file.write_bytes(b"damaged")
    again = python("-c", MIRAGE, **own)
    assert float(again.stdout) == 277.45e-6 and "compiling" not in again.stderr

    # The kernel that changes is not in the file of the function that Numba caches.
    source = package / "engine" / "ray_equation.py"
    source.write_text(source.read_text().replace("n, here.n2, here.group", "n, 2.0 * here.n2, here.group"))
    assert float(python("-c", MIRAGE, **own).stdout) == pytest.approx(1 + 2 * 277.45e-6, abs=1e-4)


def test_every_kernel_comes_from_a_file_that_names_the_cache():
    from raytrace._kernel import KERNELS

    assert {Path(function.__code__.co_filename).resolve() for function in KERNELS} <= set(cache.sources())


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
def test_a_tree_too_large_for_memory_is_refused_before_it_runs_out(python):
    code = """
import resource, psutil, raytrace as rt
scene = rt.Scene([rt.Region(rt.Disk((0, 0), 1), 1.5, name="disk"), rt.Fan((0, 0.9), (0, 1), 10_000)])
rt.trace(scene, engine="compiled", max_events=1, workers=2)
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 10**9,) * 2)
rt.trace(scene, workers=2)
"""
    assert 'Use keep="totals"' in python("-c", code).stderr
