import dataclasses

import numpy as np
import pytest
import shapely
from known import BOX

import raytrace as rt

RAY = rt.Ray((0, 0), 0)
REFUSED = {
    "'prism'.*crosses itself": lambda: rt.Region([(0, 0), (1, 1), (1, 0), (0, 1)], 1.5, name="prism"),
    "too few": lambda: rt.Mirror([(1, 1), (1, 1)]),
    "nan": lambda: rt.Region([(0, 0), (1, np.nan), (1, 0)], 1.5),
    "polygon": lambda: rt.Region(shapely.Point(0, 0), 1.5),
    "boundary": lambda: rt.Mirror(shapely.box(0, 0, 1, 1)),
    "material\\(name\\)": lambda: rt.Region(rt.Slab(), "glass"),
    "negative ε": lambda: rt.Region(rt.Slab(), -1.5),
    "k=": lambda: rt.Material(eps=2 + 1j),
    "coating": lambda: rt.Region(rt.Slab(), 1.5, coating=(1.38, 1e-7)),
    "empty": lambda: rt.Box(1, 0, 0, 1),
    "in line": lambda: rt.Arc((0, 0), (2, 0), (1, 0)),
    "faces cross": lambda: rt.Lens((0, 0), (1, -1), 0.1, 1.5),
    "straight": lambda: rt.IdealLens([(0, 0), (1, 1), (0, 2)], 1),
    "whole number": lambda: rt.Fan((0, 0), (0, 1), 2.5),
    "only one": lambda: rt.Ray((0, 0), 0, wavelength=1, frequency=1),
    "polarization": lambda: rt.Ray((0, 0), 0, polarization=(0, 0)),
    "broadcast": lambda: rt.Ray([(0, 0), (1, 1)], [1, 2, 3]),
    "own name": lambda: rt.Scene([rt.Mirror([(0, 0), (1, 1)], name="a")] * 2),
    "Region\\(shape, medium\\)": lambda: rt.Scene([rt.Disk((0, 0), 1)]),
    "minima first": lambda: rt.Scene([RAY], bounds=(0, 1, 0, 1)),
    "no source": lambda: rt.trace(rt.Scene([])),
    "outside the bounds": lambda: rt.trace(rt.Scene([rt.Beam((0, 0), 0, 30, 3)], bounds=BOX)),
    "Water.*depends on it": lambda: rt.trace(rt.Scene([RAY], ambient=rt.Water())),
    "no wave": lambda: rt.trace(rt.Scene([rt.Region(rt.Slab(), rt.PEC), RAY])),
    "depth=": lambda: rt.trace(rt.Scene([rt.Ray((0, 0), 0, tilt=90)])),
    "`compiled`": lambda: rt.trace(rt.Scene([RAY]), engine="compile"),
    "`screen`": lambda: rt.trace(rt.Scene([RAY, rt.Detector([(1, 0), (1, 1)], name="screen")])).hits("scren"),
    'keep="totals"': lambda: rt.trace(rt.Scene([rt.Fan((0, 0), (0, 1), 10**11)])),
    "a million": lambda: rt.Mirror(np.zeros((1_000_002, 2))),
    "TypeError": lambda: rt.trace(rt.Scene([RAY], ambient=rt.Graded(n=lambda x: 1), bounds=BOX)),
}


@pytest.mark.parametrize("named", REFUSED)
def test_bad_input_is_refused_with_its_cause(named):
    with pytest.raises(rt.SceneError, match=named):
        REFUSED[named]()


def test_objects_print_as_they_are_typed_and_cannot_change():
    corners = np.array([(0.0, 0), (1, 0), (0, 1)])
    scene = rt.Scene(
        [rt.Region(corners, rt.Material(eps=2, sigma=1), name="a"), rt.Fan((0, 0), (0, 9), 3, frequency=[1, 2])],
        title="t",
    )
    corners[0] = 9
    assert eval(repr(scene), vars(rt)) == scene
    assert scene.objects[0].shape[0].tolist() == [0, 0]
    with pytest.raises(dataclasses.FrozenInstanceError):
        scene.title = "other"
