"""Labels, angles, cones, foci, wavefronts and images, each where a textbook's formula puts it."""

import numpy as np
import pytest
from known import asin, downward, ground, sin, tan
from matplotlib.patches import Polygon
from pytest import approx

import raytrace as rt
from raytrace.units import mm, nm

GLASS, WATER = ground(1.5), ground(4 / 3)


def lens(focal_length):
    return rt.IdealLens([(0, -1), (0, 1)], focal_length)


def test_a_label_is_written_at_its_place_and_the_window_holds_it(drawn):
    picture = drawn([GLASS, downward(45, 5 * mm), rt.Label((-12 * mm, -3 * mm), "crown")])
    (label,) = (text for text in picture.ax.texts if text.get_text() == "crown")
    assert picture.places([label.get_position()]) == approx([(-12 - 3j) * mm]) and picture.holds((-12 - 3j) * mm)


def test_each_angle_has_its_degrees_and_an_arc_from_the_normal_to_the_ray(drawn):
    picture, inside = drawn([GLASS, downward(60)]), asin(sin(60) / 1.5)
    assert sorted(picture.texts) == [f"{inside:.1f}°", "60°", "60°"]
    lines = [picture.places(line.get_xydata()) for line in picture.ax.lines]
    (normal,), arcs = [line for line in lines if len(line) == 2], [line for line in lines if len(line) > 2]
    assert normal.real == approx(0, abs=1e-9) and normal.imag.prod() < 0
    spans = sorted((np.angle(arc[[0, -1]], deg=True).tolist() for arc in arcs), key=lambda span: span[1])
    assert np.array(spans) == approx(np.array([(-90, inside - 90), (90, 30), (90, 150)]), abs=1e-4)
    assert all(np.ptp(abs(arc)) < 1e-9 for arc in arcs)


def test_angles_are_from_the_normal_of_a_curved_face(drawn):
    texts = drawn([rt.Region(rt.Disk((0, 0), 1), 1.5), rt.Ray((-2, 0.5), 0)]).texts
    assert set(texts) == {"30°", f"{asin(0.5 / 1.5):.1f}°"}


def test_angles_are_marked_unasked_only_for_a_ray_or_two(drawn):
    beam = [GLASS, rt.Beam((-1, 1), -45, 0.5, 5)]
    assert not drawn(beam).texts and not drawn([GLASS, downward(45)], marks=[]).texts
    assert "45°" in drawn(beam, marks=["angles"]).texts


def test_the_critical_cone_runs_from_a_lamp_to_the_rim_of_its_window(drawn):
    picture = drawn([WATER, rt.Fan((0, -2), (20, 160), 15)], marks=["critical"])
    (cone,), rim = picture.ax.findobj(Polygon), 2 * tan(asin(3 / 4))
    corners = picture.places(cone.get_xy())
    assert corners[0] == approx(-2j) and sorted(corners[[1, -2]], key=np.real) == approx([-rim, rim])
    assert picture.texts == [f"critical angle {asin(3 / 4):.1f}°"]


def test_there_is_no_critical_cone_into_a_denser_medium(drawn):
    assert not drawn([WATER, downward(45)], marks=["critical"]).ax.findobj(Polygon)


@pytest.mark.parametrize(
    "f, distance, name",
    [(2, np.inf, "focus"), (-2, np.inf, "virtual focus"), (2, 3, "real image"), (2, 1, "virtual image")],
)
def test_a_focus_is_where_the_lens_equation_puts_it(drawn, f, distance, name):
    source = rt.Beam((-3, 0), 0, 1, 5) if distance == np.inf else rt.Fan((-distance, 0), (-10, 10), 5)
    picture, image = drawn([lens(f), source]), 1 / (1 / f - 1 / distance)
    assert picture.symbols("o") == [(approx(image), image > 0)] and picture.holds(image + 0j)
    assert picture.texts == [f"{name}\nx = {image:g} m".replace("-", "−")]
    assert ("rays produced backward" in picture.legend) == (image < 0)


def test_the_focus_of_a_glass_ball_is_at_its_paraxial_focal_length(drawn):
    """nR / 2(n − 1) from its centre. Its ghosts have foci too, which are not marked."""
    picture = drawn([rt.Region(rt.Disk((0, 0), 1), 1.5), rt.Beam((-2, 0), 0, 0.1, 7)])
    assert picture.symbols("o") == [(approx(1.5, abs=0.003), True)]


def gaps(phases):
    phases = np.sort(phases.ravel())
    steps = np.diff(phases)
    return steps[steps > 1e-6 * np.ptp(phases)]


def test_wavefronts_are_a_wavelength_apart_and_closer_in_glass(drawn):
    beam = rt.Beam((-3000 * nm, 3000 * nm), -45, 2000 * nm, 5, wavelength=600 * nm)
    picture = drawn([rt.Region(rt.Slab(top=0), 1.5, partial_reflection=False), beam], marks=["wavefronts"])
    fronts = picture.fronts / nm
    for side, heading, spacing in ((1, -45, 600), (-1, asin(sin(45) / 1.5) - 90, 400)):
        found = gaps((fronts[(side * fronts.imag > 1).all(axis=1)] * np.exp(-1j * np.radians(heading))).real)
        assert len(found) > 3 and found == approx(spacing)
    assert "wavefronts, a wavelength apart" in picture.legend


def test_a_lamps_wavefronts_are_circles_as_far_apart_as_the_legend_says(drawn):
    scene = rt.Scene([rt.Fan((0, 0), (-60, 60), 5)], ambient=2, bounds=(-1, -7, 13, 7))
    picture = drawn(scene, marks=["wavefronts"])
    (label,) = (label for label in picture.legend if label.endswith(" m of optical path apart"))
    found = gaps(abs(picture.fronts))
    assert len(found) > 3 and found == approx(float(label.split()[1]) / 2)


@pytest.mark.parametrize(
    "objects, image, real",
    [
        ([WATER, rt.Fan((0, -2), (60, 120), 5), rt.Eye((0, 1))], -1.5j, False),
        ([lens(2), rt.Fan((-1, 0.2), (-20, 20), 5), rt.Eye((2, 0))], -2 + 0.4j, False),
        ([lens(2), rt.Fan((-3, 0.2), (-15, 10), 5), rt.Eye((8, -0.5))], 6 - 0.4j, True),
        ([rt.Mirror(rt.Conic((0, 0), -4, 1)), rt.Fan((-6, 0.02), (-3, 3), 5), rt.Eye((-8, -0.02))], -3 - 0.01j, True),
        ([rt.Mirror(rt.Conic((0, 0), -4, 1)), rt.Fan((-1, 0.02), (-9, 9), 5), rt.Eye((-3, 0))], 2 + 0.04j, False),
    ],
    ids=["flat water", "magnifier", "projector", "concave mirror", "shaving mirror"],
)
def test_an_eye_sees_the_textbooks_image(drawn, objects, image, real):
    picture = drawn(objects)
    assert picture.symbols("*") == [(approx(complex(*objects[1].origin)), True), (approx(image, abs=0.002), real)]
    assert picture.holds(image) and ("real image" if real else "virtual image") in picture.legend
    assert ("line of sight" in picture.legend) != real
