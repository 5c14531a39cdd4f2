"""Where compiled code is kept.

Numba notices a change only in the file of the function that it caches, so the folder is named after a hash of
every source that the kernels come from.
"""

import contextlib
import functools
import hashlib
import importlib.metadata
import os
import platform
import sys
import tempfile
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2]


def sources() -> list[Path]:
    patterns = "_kernel.py", "_constants.py", "waves/_*.py", "media/*.py", "geometry/*.py", "engine/**/*.py"
    return [source for pattern in patterns for source in sorted(PACKAGE.glob(pattern))]


def fingerprint() -> str:
    digest = hashlib.sha256(f"{sys.version} {platform.machine()} {PACKAGE}".encode())
    for name in ("numba", "numpy", "scipy"):
        digest.update(importlib.metadata.version(name).encode())
    for source in sources():
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _home() -> Path:
    if chosen := os.environ.get("RAYTRACE_CACHE"):
        return Path(chosen)
    places = map(os.environ.get, ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"))
    user = next(filter(None, places), os.path.expanduser("~/.cache"))
    return Path(user) / "raytrace"


@functools.cache
def folder() -> Path:
    """The folder for this version of the kernels. It is not made until something is compiled."""
    return _home() / fingerprint()


def writable() -> bool:
    """Make the folder, and say whether it can be used."""
    with contextlib.suppress(OSError):
        folder().mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder()):
            return True
    return False


def is_ready() -> bool:
    """Whether the main kernel has been compiled before."""
    try:
        return any(folder().glob("*/*run_at*.nbc"))
    except OSError:
        return False
