"""Growth and start-up. Each row is (what, value, limit, unit); a negative limit is a floor."""

import compileall
import os
import subprocess
import sys
import tempfile
import warnings

import numpy as np
import shapely
from timing import best_times
from workloads import LAYER, one_hop, through_slab

import raytrace as rt
from raytrace.units import MHz, km


def python(code: str, **environment: str) -> str:
    options = {
        "env": os.environ | environment,
        "cwd": os.path.dirname(__file__),
        "capture_output": True,
        "text": True,
    }
    return subprocess.run([sys.executable, "-c", code], check=True, **options).stdout


def room(edges: int, rays: int, hits: int, air=1.0) -> None:
    """Rays that bounce about inside a mirror of many edges."""
    turn = np.linspace(0, 2 * np.pi, edges + 1) % (2 * np.pi)
    wall = rt.Mirror(np.c_[np.cos(turn), np.sin(turn)] * (1 + 0.2 * np.cos(3 * turn))[:, None])
    scene = rt.Scene([wall, rt.Fan((0.1, 0), (0, 359), rays)], ambient=air, bounds=(-2, -2, 2, 2))
    with warnings.catch_warnings(action="ignore"):
        rt.trace(scene, engine="compiled", max_events=hits, keep="totals", workers=1)


def time_a_hit(edges: int, rays: int, air=1.0) -> float:
    """That with a hundred times the edges over that with these. The time to build the map is taken off."""
    cases = [(size, count, 1000, air) for size in (edges, 100 * edges) for count in (1, rays)]
    small_map, small, large_map, large = best_times(*(lambda case=case: room(*case) for case in cases), rounds=5)
    return (large - large_map) / (small - small_map)


def growth():
    one_hop(LAYER, 10, engine="compiled")
    few, many = best_times(lambda: through_slab(50_000), lambda: through_slab(500_000))
    yield "ten times the rays: time", many / few, 12, "×"
    yield "10 to 1,000 edges: time a hit", time_a_hit(10, 2000), 3, "×"
    yield "100 to 10,000 edges: time a hit", time_a_hit(100, 2000), 3, "×"
    yield "the same, with curved rays", time_a_hit(100, 200, rt.Graded(n="1.5 + 0.1 * z")), 3, "×"
    yield "1,000 to 100,000 edges: time a hit", time_a_hit(1000, 5000), 3, "×"
    # Ten small maps take about as long as the large one, so a quiet moment is as likely for either.
    small, large = best_times(lambda: [room(10_000, 1, 1) for _ in range(10)], lambda: room(100_000, 1, 1), rounds=3)
    yield "10,000 to 100,000 edges: time to build the map", 10 * large / small, 15, "×"
    one, two = best_times(*(lambda workers=workers: one_hop(LAYER, 400_000, workers=workers) for workers in (1, 2)))
    yield "two cores over one", one / two, -1.7, "×"
    code = "import workloads; workloads.through_slab(10**7, keep='totals', workers=None)\n"
    code += "print(next(line.split()[1] for line in open('/proc/self/status') if 'VmHWM' in line))"
    if sys.platform == "linux":
        yield 'ten million rays, keep="totals": the whole process', int(python(code)) / 1e3, 500, "MB"


def maps():
    def shells(count: int) -> rt.Scene:
        disks = [rt.Region(rt.Disk((0, 0), 1 - 0.9 * shell / count), 1.1 + shell / count) for shell in range(count)]
        return rt.Scene([*disks, rt.Ray((-2, 0.3), 0)])

    scenes = shells(100), shells(1000)
    few, many = best_times(*(lambda s=s: rt.trace(s, engine="compiled", min_power=0.1) for s in scenes))
    yield "100 to 1,000 concentric disks: time", many / few, 15, "×"
    straws = rt.Mirror(shapely.multilinestrings(np.random.default_rng(0).random((40_000, 2, 2))))

    def refuse() -> None:
        try:
            rt.trace(rt.Scene([straws, rt.Ray((-1, 0), 0)]))
        except rt.SceneError:
            return
        raise AssertionError("the tangle was not refused")

    yield "refusing a tangle of 40,000 long lines", best_times(refuse, rounds=3)[0], 2, "s"


def curves():
    """A closed curve with six lobes, beside a polygon of as many edges and a circle."""
    formulas = "(1 + 0.2 * cos(6 * t)) * cos(t)", "(1 + 0.2 * cos(6 * t)) * sin(t)", (0, 2 * np.pi)
    lobed = rt.Curve(*formulas)
    turn = np.linspace(0, 2 * np.pi, len(lobed._edges()) + 1) % (2 * np.pi)
    corners = np.c_[np.cos(turn), np.sin(turn)] * (1 + 0.2 * np.cos(6 * turn))[:, None]

    def bounce(walls: list, rays: int = 1, hits: int = 1) -> None:
        scene = rt.Scene([*map(rt.Mirror, walls), rt.Fan((0.1, 0), (0, 359), rays)], bounds=(-2, -2, 2, 2))
        with warnings.catch_warnings(action="ignore"):
            rt.trace(scene, engine="compiled", max_events=hits, keep="totals", workers=1)

    fitted, polygon = best_times(lambda: bounce([rt.Curve(*formulas)]), lambda: bounce([corners]))
    yield f"fitting and mapping {len(turn) - 1:,} arcs, over a polygon of as many edges", fitted / polygon, 4, "×"
    circle = [rt.Arc((1, 0), (0, 1), (-1, 0)), rt.Arc((-1, 0), (0, -1), (1, 0))]
    cases = [(walls, rays, 1000) for walls in ([lobed], circle) for rays in (1, 2000)]
    lobed_map, on_lobes, circle_map, on_circle = best_times(*(lambda case=case: bounce(*case) for case in cases))
    yield "a hit on those arcs, over one on a circle", (on_lobes - lobed_map) / (on_circle - circle_map), 2.5, "×"


def radio():
    """On a table like a measured one: E, F1 and F2 layers, in rows 2 km apart from 60 to 1,000 km."""
    z = np.arange(60, 1001, 2) * km
    model = rt.Ionosphere(
        [rt.ChapmanLayer(f * MHz, h * km, s * km) for f, h, s in ((3.5, 110, 9), (4, 190, 30), (10, 320, 55))]
    )
    sky = rt.Ionosphere([rt.TabulatedLayer(z, (1 - model.index(z=z, frequency=1e8).real ** 2) * 1e16 / 80.616)])
    one_hop(LAYER, 10, engine="compiled")
    skip, muf = best_times(
        lambda: rt.radio.skip_distance(sky, 20 * MHz), lambda: rt.radio.muf(sky, 2000 * km), rounds=3
    )
    yield "skip_distance on a table of 471 rows", skip, 1, "s"
    yield "muf on the same", muf, 1, "s"


def start():
    # An install leaves bytecode, as the libraries have. A checkout may have none.
    compileall.compile_dir(os.path.dirname(rt.__file__), quiet=2)
    ours, libraries = best_times(
        lambda: python("import raytrace"), lambda: python("import numpy, scipy.integrate, shapely")
    )
    yield "import, over that of NumPy, scipy.integrate and Shapely", ours / libraries, 1.5, "×"
    code = "import sys, raytrace as rt; rt.plot(rt.trace(rt.load('fresnel_rhomb'))); print(int('numba' in sys.modules))"
    yield "the README's scene loads Numba", int(python(code)), 0, ""
    with tempfile.TemporaryDirectory() as cache:
        code = "import raytrace as rt; rt.trace(rt.load('ionosphere'), engine='compiled')"
        yield (
            "first compile, the whole process",
            best_times(lambda: python(code, RAYTRACE_CACHE=cache), rounds=1)[0],
            30,
            "s",
        )
        yield "later starts, the whole process", best_times(lambda: python(code, RAYTRACE_CACHE=cache))[0], 2, "s"
    code = (
        "import time, raytrace as rt\n"
        "scene = rt.Scene([rt.Region(rt.Disk((0, 0), 1), 1.5), rt.Ray((0, 0.9), [0, 1, 2])])\n"
        "start = time.perf_counter()\n"
        "rt.trace(scene, engine={!r}, max_events=10**6); print(time.perf_counter() - start)"
    )
    auto, compiled = (min(float(python(code.format(engine))) for _ in range(3)) for engine in ("auto", "compiled"))
    yield 'three rays with a million hits each: "auto" over "compiled"', auto / compiled, 2, "×"
