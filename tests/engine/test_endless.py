"""With no bounds, powers and landings are those of the endless scene."""

import numpy as np
import pytest
from known import R, asin, cos, downward, ground, parabolic_hop, reflectance, sin, tan
from pytest import approx

import raytrace as rt
from raytrace.engine.results.result import details_of
from raytrace.units import GHz, MHz, km, mm, nm, um


def through_plate(incidence):
    face = reflectance(1, 1.5, incidence)
    return np.mean((1 - face) / (1 + face))


@pytest.mark.parametrize("thickness", [10 * nm, 2 * mm, 30])
@pytest.mark.parametrize("incidence", [10, 60, 88])
def test_a_plate_passes_all_its_echoes_whichever_way_it_stands(trace, thickness, incidence):
    flat = trace(rt.Scene([rt.Region(rt.Slab(-thickness, 0), 1.5), rt.Ray((0, 1), incidence - 90)])).escaped
    assert flat.power[flat.z < -thickness].sum() == approx(through_plate(incidence), abs=1e-5)
    upright = trace(rt.Scene([rt.Region(rt.Box(0, -np.inf, thickness, np.inf), 1.5), rt.Ray((-1, 0), incidence)]))
    assert upright.escaped.power[upright.escaped.x > thickness].sum() == approx(through_plate(incidence), abs=1e-5)


def test_the_far_box_does_not_swallow_a_film(trace):
    out = trace(rt.Scene([rt.Region(rt.Slab(-1 * nm, 0), 1.5), rt.Ray((0, 100), -50)])).escaped
    assert out.power[out.angle < 0].sum() == approx(through_plate(40), abs=1e-5)


def test_a_lamp_under_water_lights_the_whole_surface(trace):
    incidence = np.linspace(-89, 89, 90)
    result = trace(rt.Scene([ground(1.333), rt.Ray((0, -1), 90 - incidence)]))
    assert result.hits("ground").x == approx(tan(incidence))
    out = result.escaped
    assert out.power[out.z > 0].sum() == approx(1 - np.mean([reflectance(1.333, 1, abs(a)) for a in incidence]))
    assert abs(out.x).max() < tan(89) + 2 and result.bounds[2] >= out.x.max()


def test_every_sky_wave_lands(trace):
    sky, elevations = rt.Ionosphere([rt.ParabolicLayer(8 * MHz, 300 * km, 100 * km)]), np.array([1, 10, 40])
    hits = trace(rt.Scene([ground(), rt.Ray((0, 0), [*elevations, 70, 80], frequency=12 * MHz)], ambient=sky))
    assert hits.hits("ground").x == approx(parabolic_hop(elevations, 1.5, 200 * km, 100 * km))


def test_a_low_mast_reaches_its_horizon(trace):
    dip = 1.01 * np.degrees(np.arccos(R / (R + 2)))
    hit = trace(rt.Scene([ground(), rt.Ray((0, 2), -dip, frequency=GHz)], earth_radius=R)).hits("ground")
    assert hit.x == approx([R * np.radians(dip - np.degrees(np.arccos((R + 2) * cos(dip) / R)))], rel=1e-5)


def test_a_ray_leaves_with_all_of_its_bending(trace):
    out = trace(rt.Scene([rt.Ray((0, 0), 45)], ambient=rt.Atmosphere(1.0003))).escaped
    assert 45 - out.angle == approx([asin(1.0003 * sin(45)) - 45], rel=2e-3)


def test_every_ray_of_a_fan_lands_under_a_formula(trace):
    """Where n² = 1 − z/10, rays are parabolas."""
    elevations = np.linspace(5, 60, 12)
    result = trace(rt.Scene([ground(), rt.Ray((0, 0), elevations)], ambient=rt.Graded(n2="1 - z / 10")))
    assert result.hits("ground").x == approx(20 * sin(2 * elevations))


@pytest.mark.parametrize("height", [mm, 1, 30])
def test_real_glass_does_not_absorb_the_ray_that_it_refracts(trace, height):
    result = trace(rt.Scene([ground(rt.material("N-BK7")), downward(0, height, wavelength=587.56 * nm)]))
    assert result.escaped.power[result.escaped.z < 0] == approx([4 * 1.5168 / 2.5168**2], abs=6e-4)


def test_a_metal_does(trace):
    book = trace(rt.Scene([ground(rt.Material(n=1, k=1)), downward(0, 10 * um)])).ledger
    assert (book.absorbed, book.escaped) == approx((0.8, 0.2))


@pytest.mark.parametrize("cladding", [1, rt.PEC, rt.material("N-BK7")], ids=["air", "mirror", "real glass"])
def test_a_guided_ray_ends_after_a_few_bounces(trace, cladding):
    things = [rt.Region(rt.Slab(-1, 1), cladding), rt.Region(rt.Slab(-mm, mm), 1.8)]
    result = trace(rt.Scene([*things, rt.Ray((0, 0), 0.3, wavelength=600 * nm)]))
    assert result.ledger.escaped == approx(1, abs=1e-4)
    assert 3 <= result.escaped.reflections[0] < 10 and abs(result.escaped.z[0]) < mm


def test_a_ray_between_lossy_walls_is_followed_until_it_is_gone(trace):
    things = [rt.Region(rt.Slab(), rt.Material(n=1, k=6)), rt.Region(rt.Slab(-1, 1), 1), rt.Ray((0, 0), 60)]
    assert trace(rt.Scene(things)).ledger.absorbed == approx(1, abs=1e-3)


def test_light_trapped_in_many_layers_is_quick_and_whole(trace):
    layers = [rt.Region(rt.Slab(z, z + 1), 1.33 + 0.3 * (z % 2)) for z in range(8)]
    result = trace(rt.Scene([*layers, rt.Fan((0, 4.5), (5, 40), 20)]))
    assert result.ledger.escaped == approx(1, abs=1e-4) and details_of(result).hits < 5000


def test_rays_in_a_graded_guide_end_near_the_contents(trace):
    out = trace(rt.Scene([rt.Fan((0, 0), (-4, 4), 5)], ambient=rt.GradedFiber(1.49, 1.48, 25 * um))).escaped
    pitch = 2 * np.pi * 25 * um * 1.49 / np.sqrt(1.49**2 - 1.48**2)
    assert len(out) == 5 and out.x.max() < 3 * pitch and out.x[0] > 1.5 * pitch


def test_hops_over_a_perfect_ground_end(trace):
    sky = rt.Ionosphere([rt.ParabolicLayer(8 * MHz, 300 * km, 100 * km)])
    result = trace(rt.Scene([ground(rt.PEC), rt.Ray((0, 0), 30, frequency=12 * MHz)], ambient=sky))
    assert result.hits("ground").x == approx(parabolic_hop(30, 1.5, 200 * km, 100 * km) * np.array([1, 2]))
    assert result.ledger.escaped == approx(1)


def test_a_negative_index_brings_rays_back_from_afar(trace):
    slab, spot = rt.Region(rt.Slab(-2, 0), rt.Material(eps=-1, mu=-1)), rt.Detector([(-mm, -3), (mm, -3)], name="spot")
    assert trace(rt.Scene([slab, spot, rt.Fan((0, 1), (-175, -5), 9)])).ledger.detected == approx(1)
    assert len(rt.aim(rt.Scene([slab]), rt.Fan((0, 1), (-20, -2), 9), (1, -3.1))) == 1


def test_a_lossy_core_absorbs_what_it_guides(trace):
    guide = rt.Scene([rt.Region(rt.Slab(-10 * um, 0), rt.Material(1.5, 1e-3)), rt.Ray((0, -5 * um), 20, wavelength=um)])
    assert trace(guide).ledger.absorbed == approx(1, abs=1e-3)


@pytest.mark.parametrize("height", [9, 12, 400])
def test_a_ray_that_turns_far_above_the_contents_still_lands(trace, height):
    air = rt.Graded(n2=f"1 - z / {height}")
    scene = rt.Scene([rt.Region(rt.Slab(top=0), rt.ABSORBER, name="ground"), rt.Ray((0, 1), 80)], ambient=air)
    along = np.sqrt(1 - 1 / height) * cos(80)  # the path is a parabola
    known = 2 * height * along * (np.sqrt(1 - 1 / height - along**2) + np.sqrt(1 - along**2))
    assert trace(scene).hits("ground").x == approx([known])
