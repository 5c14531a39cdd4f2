"""Where rays are drawn, in what colours, and in what window."""

import numpy as np
import pytest
from known import BOX, R, asin, downward, ground, sin, tan
from matplotlib.colors import to_rgb
from matplotlib.quiver import Quiver
from pytest import approx

import raytrace as rt
from raytrace.units import km, mm, nm

GLASS, START, REFRACTED = ground(1.5), (-1 + 1j) / 2**0.5, asin(sin(45) / 1.5) - 90


def along(heading, distance=1.0):
    return distance * np.exp(1j * np.radians(heading))


@pytest.mark.parametrize("engine", ["scipy", "compiled"])
def test_the_lines_obey_the_laws_of_reflection_and_refraction(drawn, engine):
    picture = drawn([GLASS, downward(45)], engine=engine)
    incident, reflected, refracted = picture.ray(START, -45), picture.ray(0, 45), picture.ray(0, REFRACTED)
    assert len(picture.rays) == 3 and incident[0][-1] == approx(0, abs=1e-9)
    assert not picture.holds(reflected[0][-1] * 1.001) and not picture.holds(refracted[0][-1] * 1.001)
    assert incident[2] >= refracted[2] > 2 * reflected[2] > 0.2  # they carry 1, 0.95 and 0.05


def test_a_ray_reaches_the_pixels_in_its_sources_colour(drawn):
    picture = drawn([GLASS, downward(45, color="#008000")])
    assert picture.shows("#008000", 0.8 * START) and picture.shows("#008000", along(REFRACTED, 0.7))
    assert not picture.shows("#008000", along(-45, 0.7))


def test_arrowheads_lie_on_the_rays_and_point_their_way(drawn):
    picture = drawn([GLASS, downward(45)])
    (arrows,) = picture.ax.findobj(Quiver)
    ways, places = arrows.U + 1j * arrows.V, picture.places(arrows.get_offsets())
    assert sorted(np.angle(ways, deg=True)) == approx([REFRACTED, -45, 45])
    assert (places / ways).imag == approx(0, abs=1e-9)


def test_a_curved_ray_follows_its_parabola(drawn):
    """Where n² = 4 − z, a ray that leaves the origin at 45° follows z = x − x²/8."""
    scene = rt.Scene([rt.Ray((0, 0), 45)], ambient=rt.Graded(n2="4 - z"), bounds=(-1, -1, 8, 3))
    ((line, *_),) = drawn(scene).rays
    x = np.linspace(0, 8, 50)
    assert np.interp(x, line.real, line.imag) == approx(x - x**2 / 8, abs=0.01)


def test_te_is_solid_and_tm_is_dashed(drawn):
    picture = drawn([rt.Ray((0, 0), 0, polarization="TE"), rt.Ray((0, 1), 0, polarization="TM")])
    (_, te, _, te_dashed), (_, tm, _, tm_dashed) = picture.ray(0, 0), picture.ray(1j, 0)
    assert (te_dashed, tm_dashed) == (False, True) and te != tm and picture.legend == ["TE", "TM"]


def test_the_reflection_at_brewsters_angle_is_drawn_as_te(drawn):
    brewster = np.degrees(np.arctan(1.5))
    picture, te = drawn([GLASS, downward(brewster)]), drawn([rt.Ray((0, 0), 0, polarization="TE")]).rays[0][1]
    assert picture.ray(0, 90 - brewster)[1] == te != picture.ray(0, -brewster)[1]


def test_without_ghosts_a_plate_shows_only_the_ray_that_goes_through(drawn):
    plate, leaves = [rt.Region(rt.Slab(-1, 0), 1.5), downward(45)], tan(90 + REFRACTED) - 1j
    assert drawn(plate).ray(leaves, -REFRACTED)
    picture = drawn(plate, ghosts=False)
    assert len(picture.rays) == 3 and picture.ray(0, REFRACTED) and picture.ray(leaves, -45)


@pytest.mark.parametrize(
    "objects",
    [[rt.Region(rt.Slab(bottom=0), 1.5)], [rt.Mirror([(-1, 0), (1, 0)])], [rt.BeamSplitter([(-1, 0), (1, 0)], 0.9)]],
    ids=["total", "mirror", "splitter"],
)
def test_a_reflection_that_is_meant_is_no_ghost(drawn, objects):
    assert drawn([*objects, downward(45)], ghosts=False).ray(0, 45)


def test_light_of_several_wavelengths_has_its_own_colours(drawn):
    picture = drawn([rt.Ray((0, z), 0, wavelength=size * nm) for z, size in enumerate((680, 530, 440))])
    assert [np.argmax(picture.ray(1j * z, 0)[1]) for z in range(3)] == [0, 1, 2]
    assert sorted(picture.legend) == ["440 nm", "530 nm", "680 nm"]


@pytest.mark.parametrize("color_by, like_the_first", [("polarization", 1), ("wavelength", 2), ("source", None)])
def test_color_by_groups_the_rays(drawn, color_by, like_the_first):
    lights = [("TE", 450), ("TE", 650), ("TM", 450)]
    rays = [rt.Ray((0, z), 0, polarization=side, wavelength=size * nm) for z, (side, size) in enumerate(lights)]
    picture = drawn(rays, color_by=color_by)
    alike = [z for z in (1, 2) if picture.ray(1j * z, 0)[1] == picture.ray(0, 0)[1]]
    assert alike == ([like_the_first] if like_the_first else [])


def test_a_sources_colour_is_its_own_until_color_by_says_otherwise(drawn):
    rays = [rt.Ray((0, 0), 0, color="teal"), rt.Ray((0, 1), 0)]
    picture = drawn(rays)
    assert picture.ray(0, 0)[1] == to_rgb("teal") != picture.ray(1j, 0)[1]
    assert drawn(rays, color_by="polarization").ray(0, 0)[1] != to_rgb("teal")


def test_a_density_keeps_each_sources_colour_and_shows_which_is_stronger(drawn):
    beams = [
        rt.Beam((-9, 5), 0, 4, 500, color="red", power=1e-40),
        rt.Beam((-9, -5), 0, 4, 500, color="blue", power=1e-41),
    ]
    (image,) = drawn(rt.Scene(beams, bounds=BOX), engine="compiled").ax.images
    pixels = np.asarray(image.to_rgba(image.get_array()))
    blue, gap, red = (pixels[len(pixels) * quarter // 4, len(pixels) // 2] for quarter in (1, 2, 3))
    assert red[:3] == approx((1, 0, 0)) and blue[:3] == approx((0, 0, 1)) and red[3] > 1.5 * blue[3] > gap[3] == 0


def test_the_window_holds_a_focus_that_is_far_from_the_lens(drawn):
    picture = drawn([rt.IdealLens([(0, -10 * mm), (0, 10 * mm)], 100 * mm), rt.Beam((-10 * mm, 0), 0, 16 * mm, 5)])
    assert picture.holds(100 * mm + 0j) and picture.holds(-10 * mm + 8j * mm) and not picture.holds(300 * mm + 0j)
    assert picture.ray(8j * mm, -np.degrees(np.arctan(0.08)))


@pytest.mark.parametrize("reach", [30, 1e5])
def test_rays_run_to_the_edge_of_a_wide_window(drawn, reach):
    picture = drawn([GLASS, downward(45)], window=(-reach, -reach, reach, reach))
    assert picture.window == approx([-reach * (1 + 1j), reach * (1 + 1j)])
    assert picture.ray(0, 45)[0][-1].imag > 0.999 * reach and picture.ray(0, REFRACTED)[0][-1].imag < -0.999 * reach


def test_the_users_own_bounds_stop_the_rays_short_of_the_window(drawn):
    picture = drawn(rt.Scene([GLASS, downward(45)], bounds=BOX), window=(-30, -30, 30, 30))
    assert picture.ray(0, REFRACTED)[0][-1] == approx(10 * tan(90 + REFRACTED) - 10j)


def test_scene_transform_bends_with_a_round_earth(drawn):
    """On the page the ground is a circle about the Earth's centre, and a ray in empty space is straight."""
    scene = rt.Scene([ground(), rt.Ray((0, 1 * km), 0, color="#008000")], earth_radius=R, bounds=(0, -5e4, 2e6, 5e5))
    picture, x = drawn(scene), np.linspace(0, 2000 * km, 5)
    bend = rt.scene_transform(picture.ax) - picture.ax.transData
    for z in (0, 300 * km):
        turned = (R + z) * 1j * np.exp(-1j * (x - 1000 * km) / R) - 1j * R
        assert bend.transform(np.c_[x, np.full(5, z)]) @ (1, 1j) == approx(turned / km)
    ((line, *_),) = picture.rays
    assert line.imag == approx((R + 1 * km) / np.cos(line.real / R) - R, abs=1) and line[-1].real == approx(2000 * km)
    assert picture.shows("#008000", 1500 * km + 1j * ((R + 1 * km) / np.cos(1500 * km / R) - R))


def test_a_ray_fades_as_it_is_absorbed(drawn):
    """Its power falls by e in each metre."""
    murk = rt.Material(1, k=500 * nm / (4 * np.pi))
    lines = drawn(rt.Scene([rt.Ray((0, 0), 0, wavelength=500 * nm)], ambient=murk, bounds=(-1, -2, 5, 2))).rays
    opacities = [opacity for _, _, opacity, _ in sorted(lines, key=lambda line: line[0][0].real)]
    assert (np.diff(opacities) < 0).all() and opacities[-1] < 0.4 * opacities[0]


@pytest.mark.parametrize("engine", ["scipy", "compiled"])
def test_a_single_ray_is_drawn_all_the_way_across_a_window_wider_than_its_scene(drawn, engine):
    sky = rt.Ionosphere([rt.ParabolicLayer(8e6, 300 * km, 100 * km)])
    ((hop, *_),) = drawn(rt.Scene([ground(), rt.Ray((0, 0), 30, frequency=1e7)], ambient=sky), engine=engine).rays
    group_height = 200 + 50 * 5 / 8 * np.log((8 + 5) / (8 - 5))  # of the 5 MHz that is sent straight up
    assert hop[-1] == approx(2 * group_height * km / tan(30))
    picture = drawn([rt.Region(rt.Disk((0, 0), 1), 1.5), rt.Ray((-2, 0), 0)], engine=engine, window=(-50, -9, 50, 9))
    assert max(line[-1].real for line, *_ in picture.rays) >= 50 - 1e-6
