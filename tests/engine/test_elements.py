import numpy as np
import pytest
from known import BOX, downward, ground, tan
from pytest import approx

import raytrace as rt
from raytrace.units import nm


def sheet(x):
    return [(x, -3), (x, 3)]


@pytest.mark.parametrize("angle", [0, 25, 60, 90])
def test_malus_law(trace, angle):
    book = trace(rt.Scene([rt.Polarizer(sheet(1), 10 + angle), rt.Ray((0, 0), 0, polarization=10)], bounds=BOX)).ledger
    assert book.escaped == approx(np.cos(np.radians(angle)) ** 2, abs=1e-12)


def test_an_axis_is_fixed_in_its_element(trace):
    for start, angle, sign in (((0, 0), 0, 1), ((2, 0), 180, -1)):
        out = trace(rt.Scene([rt.Polarizer(sheet(1), 45), rt.Ray(start, angle)], bounds=BOX)).escaped
        assert out.stokes[0] == approx([0.5, 0, 0.5 * sign, 0], abs=1e-12)


def test_a_half_wave_plate_turns_light_by_twice_its_angle(trace):
    out = trace(rt.Scene([rt.Retarder(sheet(1), 180, 22.5), rt.Ray((0, 0), 0, polarization="TE")], bounds=BOX)).escaped
    assert out.stokes[0] == approx([1, 0, 1, 0], abs=1e-12)


def test_a_mach_zehnder_interferometer_sends_all_to_one_port(trace):
    def diagonal(x, z):
        return [(x - 0.5, z - 0.5), (x + 0.5, z + 0.5)]

    optics = [
        rt.BeamSplitter(diagonal(0, 0), 0.5),
        rt.Mirror(diagonal(2, 0)),
        rt.Mirror(diagonal(0, 2)),
        rt.BeamSplitter(diagonal(2, 2), 0.5),
    ]
    out = trace(rt.Scene([*optics, rt.Ray((-1, 0), 0)], bounds=BOX)).escaped
    assert abs(out[out.x == 10].jones.sum(axis=0)) == approx(np.eye(2))
    assert abs(out[out.z == 10].jones.sum(axis=0)) == approx(np.zeros((2, 2)), abs=1e-12)


@pytest.mark.parametrize("element, x", [(rt.IdealLens, 3), (rt.IdealMirror, -3)])
def test_an_ideal_element_focuses_a_tilted_beam_and_an_axial_one_in_phase(trace, element, x):
    things = [element(sheet(0), 3), rt.Detector(sheet(x), name="focus")]
    assert trace(rt.Scene([*things, rt.Beam((-1, 0), 15, 3, 5)])).hits("focus").z == approx([3 * tan(15)] * 5)
    assert trace(rt.Scene([*things, rt.Beam((-1, 0), 0, 3, 5)])).hits("focus").optical_path == approx([4] * 5)


def test_an_ellipse_joins_its_foci(trace):
    mirror = rt.Mirror(rt.Conic((-5, 0), 16 / 5, 8, -9 / 25))  # semi-axes 5 and 4
    hits = trace(
        rt.Scene([mirror, rt.Fan((-3, 0), (70, 290), 8), rt.Detector([(3, -0.1), (3, 0.1)], name="focus")])
    ).hits("focus")
    assert np.c_[hits.z, hits.length] == approx(np.tile([0, 10], (8, 1)), abs=1e-9)


def test_coincident_surfaces_act_latest_first_and_then_the_interface(trace):
    line = [(-1, 0), (1, 0)]
    gauges = [rt.Detector(line, name=name, transparent=True) for name in ("after", "before")]
    result = trace(rt.Scene([ground(3), gauges[0], rt.Polarizer(line, 0), gauges[1], downward(0)], bounds=BOX))
    assert [result.hits(name).power.sum() for name in ("before", "after", "ground")] == approx([1, 0.5, 0.5])
    assert np.sort(result.escaped.power) == approx([0.125, 0.375])


def test_a_surface_with_a_band_acts_on_those_colours_only(trace):
    light = rt.Ray((0, 0), 0, wavelength=[450 * nm, 550 * nm, 650 * nm])
    for band, angles in (((500 * nm, 600 * nm), [0, 180, 0]), ((600 * nm, 500 * nm), [180, 0, 180])):
        assert trace(rt.Scene([rt.Mirror(sheet(1), band=band), light], bounds=BOX)).escaped.angle == approx(angles)


def test_the_power_along_a_detector(trace):
    result = trace(rt.Scene([rt.Detector(sheet(1), name="screen"), rt.Beam((0, 1.5), 0, 2.99, 300, polarization=30)]))
    along = result.irradiance("screen", bins=4)
    assert along.position == approx([0.75, 2.25, 3.75, 5.25])
    assert np.c_[along.te, along.tm] == approx(np.outer([0, 0, 1, 1], [0.25, 1 / 12]))


@pytest.mark.parametrize("distance", [0.2, 0.15, 0.6])
def test_an_ideal_lens_images_a_point_on_its_axis_in_phase(trace, distance):
    image = 1 / (1 / 0.1 - 1 / distance)
    screen = rt.Detector([(image, -1), (image, 1)], name="screen")
    scene = rt.Scene([rt.IdealLens([(0, -1), (0, 1)], 0.1), screen, rt.Fan((-distance, 0), (-15, 15), 7)])
    assert trace(scene).hits("screen").optical_path == approx(np.full(7, distance + image), abs=1e-12)
