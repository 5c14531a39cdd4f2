import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
NUMBA = next(Requirement(text) for text in PROJECT["dependencies"] if text.startswith("numba"))


@pytest.mark.parametrize(
    "system, machine, has_wheel",
    [
        ("linux", "x86_64", True),
        ("linux", "aarch64", True),
        ("darwin", "arm64", True),
        ("win32", "AMD64", True),
        ("darwin", "x86_64", False),
        ("linux", "ppc64le", False),
        ("freebsd14", "amd64", False),
    ],
)
def test_numba_is_required_only_where_it_has_a_wheel(system, machine, has_wheel):
    place = {"sys_platform": system, "platform_machine": machine, "python_version": "3.12"}
    assert NUMBA.marker.evaluate(place) == has_wheel


def test_the_extras_hold_numba_to_the_same_release():
    extras = [Requirement(text) for extra in PROJECT["optional-dependencies"].values() for text in extra]
    assert {one.specifier for one in extras if one.name == "numba"} == {NUMBA.specifier}
