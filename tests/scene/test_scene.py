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
    "medium is 'NBK7'.*`N-BK7`": lambda: rt.Region(rt.Slab(), "NBK7"),
    "formula goes in Graded": lambda: rt.Region(rt.Slab(), "1.5 - z/10"),
    "function goes in Graded": lambda: rt.Scene([], ambient=lambda x, z: 1),
    "without quotes": lambda: rt.Region(rt.Slab(), "1.5"),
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
    "color is 'gren'.*`green`": lambda: rt.Ray((0, 0), 0, color="gren"),
    "color is 633.*wavelength=": lambda: rt.Ray((0, 0), 0, color=633),
    "color is .255": lambda: rt.Ray((0, 0), 0, color=(255, 0, 0)),
    "Label: text": lambda: rt.Label((0, 0), 1.5),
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


def test_a_label_changes_no_number():
    plain, labelled = (rt.trace(rt.Scene([RAY, *more])) for more in ([], [rt.Label((500, 500), "far away")]))
    assert labelled.bounds == plain.bounds and labelled.escaped.x == plain.escaped.x


def test_a_colour_is_plain_data_and_stays_with_the_light():
    bundle = rt.Ray((0, 0), np.arange(50), color=np.array([0, 0.5, 0]))
    assert bundle.color == bundle._thinned(5).color == (0, 0.5, 0)


def test_a_source_with_no_colour_needs_no_matplotlib(python):
    done = python("-c", "import sys, raytrace as rt; rt.Ray((0, 0), 0); print('matplotlib' in sys.modules)")
    assert done.stdout.strip() == "False", done.stderr


def test_a_medium_can_be_named(write):
    glass = rt.Region(rt.Slab(), "N-BK7", coating=[("MgF2", 1e-7)])
    water = rt.Scene([], ambient="water").ambient
    found = [medium.index(wavelength=587.56e-9).real for medium in (glass.medium, glass.coating[0][0], water)]
    assert found == pytest.approx([1.5168, 1.378, 1.333], abs=1e-3)  # the handbooks' n_d
    assert [rt.Region(rt.Slab(), name).medium for name in ("PEC", "absorber")] == [rt.PEC, rt.ABSORBER]
    table = write("own.csv", "wavelength (nm),n\n400,1.4\n600,1.6\n")
    for name in (table, str(table)):
        assert rt.Region(rt.Slab(), name).medium.index(wavelength=500e-9) == pytest.approx(1.5)
