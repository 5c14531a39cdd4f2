"""Compiled code follows every change in what a user's function reads.

Each function has a bump of one height in a layer far too thin for a check at random points to find.
"""

import collections
import contextlib
import dataclasses
import math
import types

import numba
import numpy as np
import pytest
from pytest import approx

import raytrace as rt
from raytrace.engine.compiled.snapshot import Snapshot

pytestmark = pytest.mark.slow


def module(text="", **values):
    made = types.ModuleType("numpy_settings")
    exec(text, vars(made))
    vars(made).update(values)
    return made


def nested_module():
    outer = module(inner=module())
    outer.inner.inner = outer
    return lambda: outer.inner.height, lambda value: setattr(outer.inner, "height", value)


def module_handed_to_a_helper():
    settings, helper = module(), lambda given: given.height
    return lambda: helper(settings), lambda value: setattr(settings, "height", value)


def helper_in_a_module():
    helpers = module("def read(): return height")
    return lambda: helpers.read(), lambda value: setattr(helpers, "height", value)


def helper_replaced():
    helpers = module()
    return lambda: helpers.read(), lambda value: setattr(helpers, "read", lambda kept=value: kept)


def attribute_by_its_name():
    settings, name = module(), "height"
    return lambda: getattr(settings, name, 0.0), lambda value: setattr(settings, name, value)


def large_array_in_a_module():
    settings = module(table=np.zeros(200_000))
    return lambda: settings.table[7], settings.table.fill


def array_in_a_named_tuple():
    held = collections.namedtuple("Held", "table")(np.zeros(3))
    return lambda: held.table[1], held.table.fill


def record():
    row = np.zeros(1, [("height", float)])[0]
    return lambda: row["height"], lambda value: row.__setitem__("height", value)


def helper_compiled_again():
    helpers = module("def read(): return height")
    read = numba.njit(helpers.read)
    return lambda: read(), lambda value: (setattr(helpers, "height", value), read.recompile())


def class_attribute():
    class Settings:
        pass

    return lambda: Settings.height, lambda value: setattr(Settings, "height", value)


def method():
    @dataclasses.dataclass
    class Lens:
        height: float = 0.0

        def read(self):
            return self.height

    lens = Lens()
    read = lens.read
    return lambda: read(), lambda value: setattr(lens, "height", value)


def truth_of_a_list():
    flags = []
    return lambda: 0.05 if flags else 0.01, lambda value: flags.extend([1] * (value > 0.01))


COMPILED = [
    *(nested_module, module_handed_to_a_helper, helper_in_a_module, helper_replaced, attribute_by_its_name),
    *(large_array_in_a_module, array_in_a_named_tuple, record, helper_compiled_again),
]


@pytest.mark.parametrize(
    "make", [nested_module, helper_in_a_module, attribute_by_its_name, class_attribute, method, truth_of_a_list]
)
def test_a_change_in_a_thin_layer_is_seen(make):
    height, change = make()
    medium = rt.Graded(n=lambda x, z: 1.5 + height() * math.exp(-((z / 1e-3) ** 2)), scale=1e-3)
    scene = rt.Scene([rt.Ray((0, 0), 45)], ambient=medium, bounds=(-1, -9, 0.02, 9))
    for value in (0.01, 0.05):
        change(value)
        with contextlib.nullcontext() if make in COMPILED else pytest.warns(rt.TraceWarning, match="called in Python"):
            (angle,) = rt.trace(scene, engine="compiled").escaped.angle
        assert 1.5 * math.cos(math.radians(angle)) == approx((1.5 + value) * math.sqrt(0.5))  # Snell's law


@pytest.mark.parametrize("make", COMPILED)
def test_a_function_is_compiled_again_if_and_only_if_it_has_changed(make):
    height, change = make()
    change(math.nan)
    assert math.isnan(height())
    before = Snapshot(height).key
    assert {Snapshot(height).key} == {before}
    change(0.05)
    assert Snapshot(height).key != before and Snapshot(height).copy() == 0.05


def test_a_snapshot_keeps_its_own_values():
    height, change = large_array_in_a_module()
    before = Snapshot(height)
    change(-0.0)
    assert Snapshot(height).key != before.key and math.copysign(1, before.copy()) == 1


def test_a_function_that_calls_itself_is_left_to_python():
    def n(x, z):
        return n(x, -z) if z < 0 else 1.5 + 0 * z

    with pytest.warns(rt.TraceWarning, match="called in Python"):
        scene = rt.Scene([rt.Ray((0, -1), 90)], ambient=rt.Graded(n), bounds=(-1, -1, 1, 1))
        assert rt.trace(scene, engine="compiled").escaped.optical_path == approx([3])
