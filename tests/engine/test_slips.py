"""Scenes that are probably slips are questioned, and their sound neighbours are not."""

import pytest
from known import R, downward, ground

import raytrace as rt
from raytrace.units import GHz, mm, nm, um

BALL, GREEN = rt.Region(rt.Disk((0, -2), 1), 1.5, name="ball"), downward(0, wavelength=550 * nm)
SCREEN, SLANT = rt.Detector([(-2, -1), (2, -1)], name="screen"), [(-1, -1), (1, 1), (1, 1 + 1e-7), (-1, -1 + 1e-7)]
NESTED = [rt.Disk((0, -2), 0.5), BALL.shape]


def coated(*layer):
    return rt.Region(rt.Slab(top=0), 1.5, coating=[layer])


@pytest.mark.parametrize(
    "objects, options, named",
    [
        ([coated(1.38, 100), GREEN], {}, "100 m thick"),
        ([coated(1.38, 0.1), downward(0)], {}, r"100 \* nm"),
        ([coated(100, 1.38), GREEN], {}, "medium, thickness"),
        ([rt.Region(rt.Slab(0, 100 * nm), 1.38), GREEN], {}, "coating="),
        ([rt.Region(SLANT, 1.38), GREEN], {}, "coating="),
        ([BALL, downward(0, wavelength=633)], {}, "units"),
        ([BALL, ground(1.33), GREEN], {}, "'ball' is wholly covered"),
        ([BALL, rt.Region(rt.Slab(top=-2), 2), rt.Region(rt.Slab(-2, 0), 3), GREEN], {}, "covered"),
        ([ground(1.5), SCREEN, GREEN], {"bounds": (-2, -0.5, 2, 2)}, "'screen' lies wholly outside"),
        ([ground(1.5), rt.Eye((0, 3)), GREEN], {"bounds": (-2, -0.5, 2, 2)}, "Eye"),
        ([ground(1.5), rt.Ray((-1, 1), 45)], {}, "No ray meets"),
        ([BALL, rt.Beam((-3, 2), 0, 1, 5, frequency=10 * GHz)], {}, "No ray meets"),
    ],
)
def test_a_slip_is_questioned(objects, options, named):
    with pytest.warns(rt.TraceWarning, match=named):
        rt.trace(rt.Scene(objects, **options))


@pytest.mark.parametrize(
    "objects, options",
    [
        ([coated(1.38, 1 * mm), GREEN], {}),
        ([rt.Region(rt.Slab(0, 2 * um), 1.38), GREEN], {}),
        ([ground(1.33), BALL, GREEN], {}),
        ([*(rt.Region(shape, 1.5) for shape in NESTED), rt.Region(rt.Overlap(NESTED), 2.25), GREEN], {}),
        ([SCREEN, GREEN], {"bounds": (-2, -1, 2, 2)}),
        ([ground(1.5), rt.Ray((0, -1), -45)], {}),
        ([ground(3), rt.Fan((0, 9), (1, 5), 3, frequency=3 * GHz)], {}),
        ([ground(), rt.Ray((0, 9), 1)], {"earth_radius": R}),
        ([rt.Ray((0, 0), 0)], {}),
    ],
)
def test_a_sound_scene_is_not(objects, options, recwarn):
    rt.trace(rt.Scene(objects, **options))
    assert not recwarn.list


def test_a_question_about_a_scene_questions_it_too():
    with pytest.warns(rt.TraceWarning, match="covered"):
        rt.images(rt.Scene([BALL, ground(1.33)]), rt.Fan((0, -4), (80, 100), 5), (0.1, 1))


def test_a_tilted_ray_over_a_round_earth_is_questioned():
    ground = rt.Region(rt.Slab(top=0), rt.ABSORBER)
    with pytest.warns(rt.TraceWarning, match="curves only along x"):
        rt.trace(rt.Scene([ground, rt.Ray((0, 100), -1, tilt=40)], earth_radius=rt.EARTH_RADIUS))
