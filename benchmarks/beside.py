"""Workloads beside an earlier commit, which is taken from git. Each side has a process, and they take turns."""

import contextlib
import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

ROOT, RELEASE = Path(__file__).resolve().parents[1], "986a56b"
SMALL = ["immersed_lens", "spherical_aberration", "surface_plasmon", "prism"]


def check_out(commit: str, folder: str) -> Path:
    archive = subprocess.check_output(["git", "archive", commit, "raytrace", "scenes"], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return Path(folder)


def serve(folder: str) -> None:
    """Time each workload that is named on the input. Its scene is made afresh, so nothing is kept from a trace."""
    import numpy as np

    import raytrace as rt

    def small(name):
        path = Path(folder, f"{name}.toml")
        if not path.exists():  # the release is asked first, and saves it with its bounds
            rt.save(rt.load(name), path)
        return rt.load(path)

    def scalloped():
        turn = np.arange(3201) % 3200 * np.pi / 1600
        points = np.c_[np.cos(turn), np.sin(turn)] * (1 + np.arange(3201) % 2 / 500)[:, None]
        outline = rt.Outline([rt.Arc(*points[at : at + 3]) for at in range(0, 3200, 2)])
        return rt.Scene([rt.Region(outline, 1.5), rt.Ray((-2, 0.1), 0)], bounds=(-3, -3, 3, 3))

    def ascent():
        z = np.arange(0, 15_000, 5.0)  # a level each second, with an instrument's noise
        n = 320 * np.exp(-z / 7350) + np.random.default_rng(0).normal(0, 0.05, len(z))
        fan, air = rt.Fan((0, 20), (0.2, 10), 500, frequency=3e9), rt.Atmosphere(heights=z, refractivity=n)
        return rt.Scene([fan], ambient=air, bounds=(-1, 0, 6e5, 16e3), earth_radius=rt.EARTH_RADIUS)

    for line in sys.stdin:
        name = line.strip()
        scene = small(name) if name in SMALL else {"outline": scalloped, "ascent": ascent}[name]()
        options = {"min_power": 0.1} if name == "outline" else {}
        start = time.perf_counter()
        result = rt.trace(scene, engine="compiled", workers=1, **options)
        if name in SMALL:
            result.paths()
        print(time.perf_counter() - start, flush=True)


def rows():
    """For `run.py`."""
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        command, pipes = [sys.executable, __file__, folder], {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        sides = [
            stack.enter_context(
                subprocess.Popen(command, **pipes, text=True, env=os.environ | {"PYTHONPATH": str(path)})
            )
            for path in (check_out(RELEASE, folder), ROOT)
        ]

        def seconds(side, name):
            print(name, file=side.stdin, flush=True)
            return float(side.stdout.readline())

        def gain(names, rounds):
            times = [[[seconds(side, name) for side in sides] for _ in range(rounds)] for name in names]
            old, new = (sum(min(pair[side] for pair in runs) for runs in times) for side in (0, 1))
            return old / new

        yield f"four small scenes and their paths: speed over {RELEASE}", gain(SMALL, 40), -2.5, "×"
        yield "an ascent of 3,000 levels: the same", gain(["ascent"], 6), -150 / 41, "×"
        yield "the map of an Outline of 1,600 Arcs: the same", gain(["outline"], 2), -10, "×"


if __name__ == "__main__":
    serve(sys.argv[1])
