import numpy as np
import pytest
import tmm
from known import BOX, C, asin, cos, downward, fresnel, ground, reflectance, sin, tan
from pytest import approx

import raytrace as rt
from raytrace.units import GHz, mm, nm, um


@pytest.mark.parametrize(
    "n1, n2, angle", [(1, 1.5, 0), (1, 2.4, 67.38), (1, 1.5, 89.9), (1.7, 1.2, 44.9), (1.5, 1, 70)]
)
def test_snel_and_the_complex_amplitudes(trace, n1, n2, angle):
    out = trace(rt.Scene([ground(n2), downward(angle)], ambient=n1, bounds=BOX), min_power=0).escaped
    up, down = out[out.reflections == 1], out[out.transmissions == 1]
    te, tm = fresnel(n1, n2, angle)
    assert up.jones[0] == approx(np.diag([te, -tm]), abs=1e-12)
    assert up.angle == approx([90 - angle])
    assert down.power.sum() == approx(1 - (abs(te) ** 2 + abs(tm) ** 2) / 2, abs=1e-12)
    assert n2 * cos(down.angle) == approx([n1 * sin(angle)] * len(down))


def test_a_slab_transmits_the_sum_of_its_reflections(trace):
    scene = rt.Scene([rt.Region(rt.Slab(-1, 0), 2), rt.Detector([(-1, -2), (1, -2)], name="below"), downward(0)])
    result = trace(scene, min_power=1e-14)
    assert result.ledger.detected == approx(0.8, abs=1e-12)
    assert result.hits("below").optical_path[:3] == approx([4, 8, 12])


@pytest.mark.parametrize("angle", [10, 30, 41, 60])
def test_light_leaves_faintly_lossy_glass_as_it_leaves_clear_glass(trace, angle):
    scene = rt.Scene([ground(1), downward(angle, mm)], ambient=rt.Material(n=1.5, k=1e-12), bounds=np.multiply(BOX, mm))
    out = trace(scene).escaped
    assert out[out.z > 0].power.sum() == approx(reflectance(1.5, 1, angle).mean(), abs=1e-6)
    assert cos(out[out.z < 0].angle) == approx([1.5 * sin(angle)] * (angle < 42))


def test_the_group_delay_follows_the_dispersion(trace):
    b, c, wavelength = 1.0, 0.01, 0.5
    out = trace(
        rt.Scene([rt.Ray((0, 0), 0, wavelength=wavelength * um)], ambient=rt.Sellmeier([b], [c]), bounds=BOX)
    ).escaped
    n = np.sqrt(1 + b * wavelength**2 / (wavelength**2 - c))
    assert C * out.delay == approx([10 * (n + b * c * wavelength**2 / (wavelength**2 - c) ** 2 / n)], rel=1e-9)


def test_a_plasma_delays_by_one_over_its_index(trace):
    out = trace(rt.Scene([rt.Ray((0, 0), 0, frequency=5e6)], ambient=rt.Drude(3e6), bounds=BOX)).escaped
    assert [out.optical_path[0], C * out.delay[0]] == approx([8, 12.5])


def test_absorption_on_the_way_follows_beers_law(trace):
    result = trace(
        rt.Scene([rt.Ray((0, 0), 0, wavelength=4 * np.pi * um)], ambient=rt.Material(n=1.2, k=2e-7), bounds=BOX)
    )
    assert result.ledger.escaped == approx(np.exp(-2))


def test_a_metal_absorbs_what_it_does_not_reflect(trace):
    result = trace(rt.Scene([ground(rt.Material(n=1.4, k=7.6)), downward(70)], bounds=BOX))
    assert result.ledger.absorbed == approx(1 - reflectance(1, 1.4 - 7.6j, 70).mean(), abs=1e-9)


def test_te_and_tm_part_along_their_own_power_flows(trace):
    eps = 6 - 9j
    segments = trace(rt.Scene([ground(rt.Material(eps=eps)), downward(50, frequency=90 * GHz)], bounds=BOX)).segments
    k = np.sqrt(eps - sin(50) ** 2)
    inside = segments[segments.region == 1]
    assert np.sort(tan(90 + inside.angle)) == approx([(sin(50) / eps).real / (k / eps).real, sin(50) / k.real])


def test_a_matched_magnetic_medium_reflects_nothing_and_a_negative_one_refracts_backward(trace):
    assert len(trace(rt.Scene([ground(rt.Material(eps=3, mu=3)), downward(0)], bounds=BOX)).escaped) == 1
    out = trace(rt.Scene([ground(rt.Material(eps=-4, mu=-1)), downward(30)], bounds=BOX)).escaped
    down = out[out.z < 0]
    assert down.angle == approx([-90 - asin(0.25)])
    assert down.power == approx([1 - reflectance(1, 2, 30).mean()])


def test_coatings_of_touching_regions_stack_up_and_act_from_both_sides(trace):
    upper = rt.Region(rt.Slab(bottom=0), 1.4, coating=[(2.0, 70 * nm), (rt.Material(n=1.7, k=0.2), 30 * nm)])
    lower = rt.Region(rt.Slab(top=0), 1.6, coating=[(1.2, 110 * nm), (2.3, 50 * nm)])
    layers = [1.4, 1.7 + 0.2j, 2.0, 1.2, 2.3, 1.6], [np.inf, 30, 70, 110, 50, np.inf]
    for ray, step in ((downward(35), 1), (rt.Ray((-sin(35), -cos(35)), 55), -1)):
        out = trace(rt.Scene([upper, lower, ray], bounds=BOX)).escaped
        out = out[np.argsort(out.transmissions)]
        for name, side in (("te", "s"), ("tm", "p")):
            known = tmm.coh_tmm(side, layers[0][::step], layers[1][::step], np.radians(35), 550)
            assert 2 * out[f"power_{name}"] == approx([known["R"], known["T"]])


def test_a_coated_conductor_is_a_salisbury_screen(trace):
    sheet = rt.Material(eps=1, sigma=1 / (376.7303 * um))
    screen = rt.Region(rt.Slab(top=0), rt.PEC, coating=[(sheet, um), (1, C / GHz / 4)])
    assert trace(rt.Scene([screen, downward(0, frequency=GHz)], bounds=BOX)).ledger.absorbed == approx(1, abs=1e-6)


@pytest.mark.parametrize("coating", [[], [(1.5, 80 * nm)]], ids=["bare", "under more of the same glass"])
def test_the_goos_hanchen_shift(trace, coating):
    scene = rt.Scene(
        [rt.Region(rt.Slab(top=0), 1, coating=coating), downward(50, um, polarization="TE")],
        ambient=1.5,
        bounds=np.multiply(BOX, um),
    )
    out = trace(scene, beam_shift=True).escaped
    known = 550 * nm / np.pi * tan(50) / np.sqrt(2.25 * sin(50) ** 2 - 1) + 160 * nm * tan(50) * len(coating)
    assert out.x - out.z * tan(50) == approx([known], rel=1e-6, abs=0)


def test_a_film_too_thin_for_rays_is_warned_of(trace):
    foil = rt.Region(rt.Slab(-20 * nm, 0), rt.Material(n=0.05, k=4))
    with pytest.warns(rt.TraceWarning, match="coating="):
        trace(rt.Scene([foil, downward(0, um)], bounds=np.multiply(BOX, um)))


def test_a_skew_ray_is_an_ordinary_one_in_its_own_plane(trace):
    ray = rt.Ray((0, 1), -50, tilt=35, polarization="LHC")
    incidence = np.degrees(np.arccos(cos(35) * sin(50)))
    out = trace(rt.Scene([ground(1.5), ray], bounds=BOX)).escaped
    up, (te, tm) = out[out.z > 0], fresnel(1, 1.5, incidence)
    assert up.power == approx([reflectance(1, 1.5, incidence).mean()])
    assert up.stokes[0, 3] == approx(-(te * tm).real)
    assert 1.5 * sin(out[out.z < 0].tilt) == approx([sin(35)])


def test_three_skew_reflections_keep_the_field_that_vectors_give(trace):
    walls = [[(2, -3), (3, 3)], [(-4, 2.5), (2, 4)], [(-3, -3), (-4, 2)]]
    result = trace(rt.Scene([*map(rt.Mirror, walls), rt.Ray((0, 0), 25, tilt=40, polarization=30)], bounds=BOX))

    def basis(angle, tilt):
        ahead = np.array([cos(tilt) * cos(angle), sin(tilt), cos(tilt) * sin(angle)])
        te = (np.array([0, 1, 0]) - ahead[1] * ahead) / cos(tilt)
        return ahead, np.array([te, np.cross(ahead, te)])

    field, flights = [cos(30), sin(30)] @ basis(25, 40)[1], [basis(a, 40)[0] for a in result.segments.angle]
    for before, after in zip(flights, flights[1:]):
        normal = (after - before) / np.linalg.norm(after - before)
        field = 2 * (field @ normal) * normal - field
    assert len(flights) > 2
    assert result.escaped.jones[0] @ [cos(30), sin(30)] == approx(basis(result.escaped.angle[0], 40)[1] @ field)
