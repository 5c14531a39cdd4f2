"""What a picture costs, beside its trace: CPU time, and the peak memory of the whole process.

    python benchmarks/drawing.py [--beside COMMIT] [NAME]...

Each measurement has a process of its own. `--beside` adds a row for that commit, which is taken from git.
"""

import argparse
import io
import json
import os
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path
from typing import NamedTuple

from beside import check_out

import raytrace as rt

ROOT = Path(__file__).resolve().parent.parent
MOST_SECONDS, MOST_MEGABYTES = 3, 400  # for the picture of a scene that traces in a second


def trapped():
    """A lamp near the rim of a glass disk. Nearly half of its rays never get out."""
    return rt.trace(rt.Scene([rt.Region(rt.Disk((0, 0), 1), 1.5), rt.Fan((0, 0.9), (0, 350), 36)]))


def disks():
    grid = [rt.Region(rt.Disk((x, z), 0.3), 1.5) for x in range(32) for z in range(32)]
    return rt.trace(rt.Scene([*grid, rt.Beam((-2, 15.5), 5, 28, 20)]), min_power=1e-4)


def aquarium():
    tank = [rt.Region(rt.Box(-0.31, -0.01, 0.31, 0.4), 1.5), rt.Region(rt.Box(-0.3, 0, 0.3, 0.4), 1.333)]
    return rt.trace(rt.Scene([*tank, rt.Fan((0.1, 0.2), (0, 350), 36), rt.Eye((0.8, 0.6))]))


def raindrop(rays=100_000, **options):
    scene = rt.Scene([rt.Region(rt.Disk((0, 0), 1), 1.33), rt.Beam((-2, 0), 0, 1.99, rays)])
    return rt.trace(scene, min_power=1e-3, **options)


def million():
    return raindrop(1_000_000, keep="totals")


SCENES = {
    "trapped": ("36 rays in a glass disk", trapped),
    "disks": ("1,024 disks", disks),
    "aquarium": ("an aquarium with an Eye", aquarium),
    "raindrop": ("100,000 rays", raindrop),
    "million": ('a million rays, keep="totals"', million),
}


class Cost(NamedTuple):
    trace_seconds: float
    trace_megabytes: float
    picture_seconds: float
    picture_megabytes: float


def peak_megabytes() -> float:
    if sys.platform == "linux":  # its ru_maxrss would start at that of the parent
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def measure(name: str) -> Cost:
    """In this process, once a small picture has loaded the compiled engine, Matplotlib and its fonts."""
    warnings.simplefilter("ignore")
    rt.plot(raindrop(3, engine="compiled")).savefig(io.BytesIO(), format="png")
    start = time.process_time()
    result = SCENES[name][1]()
    traced, held = time.process_time(), peak_megabytes()
    rt.plot(result).savefig(io.BytesIO(), format="png")
    return Cost(traced - start, held, time.process_time() - traced, peak_megabytes())


def cost(name: str, source: Path = ROOT, rounds: int = 3) -> Cost:
    """The least of some new processes, of which the first may have to compile."""
    code = f"import json, drawing; print(json.dumps(drawing.measure({name!r})))"
    settings = {"PYTHONPATH": str(source), "MPLBACKEND": "Agg", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    options = {"cwd": ROOT / "benchmarks", "env": os.environ | settings, "timeout": 300}
    runs = [json.loads(subprocess.check_output([sys.executable, "-c", code], **options)) for _ in range(rounds)]
    return Cost(*map(min, zip(*runs)))


def rows():
    """For `run.py`."""
    for name, (what, _) in SCENES.items():
        found = cost(name)
        yield f"drawing {what} (traced in {found.trace_seconds:.2f} s)", found.picture_seconds, MOST_SECONDS, "s"
        yield "the same: the whole process", found.picture_megabytes, MOST_MEGABYTES, "MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(SCENES))
    parser.add_argument("--beside", metavar="COMMIT")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(SCENES):
        parser.error(f"there is no scene {', '.join(unknown)}. Choose from: {' '.join(SCENES)}")
    with tempfile.TemporaryDirectory() as folder:
        sources = {"": ROOT}
        if arguments.beside:
            sources[f" at {arguments.beside}"] = check_out(arguments.beside, folder)
        print(f"{'scene':<44}{'trace s':>9}{'peak MB':>9}{'picture s':>11}{'peak MB':>9}")
        for name in arguments.names or SCENES:
            for label, source in sources.items():
                row = "{:<44}{:>9.2f}{:>9.0f}{:>11.2f}{:>9.0f}".format(SCENES[name][0] + label, *cost(name, source))
                print(row, flush=True)


if __name__ == "__main__":
    main()
