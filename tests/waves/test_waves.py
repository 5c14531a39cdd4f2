import numpy as np
import pytest
import tmm
from known import C, asin, cos, fresnel, sin, tan
from pytest import approx
from scipy.special import bei, beip, ber, berp

import raytrace as rt
from raytrace import waves
from raytrace.units import GHz, mm, nm

MEDIA = [
    1.0,
    1.5,
    0.2 - 3j,
    rt.Material(eps=2, mu=3),
    rt.Material(eps=-2, mu=-1),
    rt.Material(eps=-5),
    rt.Material(eps=0),
    rt.PEC,
]


def random_stack(seed):
    chance = np.random.default_rng(seed)
    count = chance.integers(0, 30)
    indices = chance.uniform(1, 3, count + 2) - 1j * chance.exponential(0.3, count + 2) * (
        chance.random(count + 2) < 0.3
    )
    indices[0] = indices[0].real
    return indices, chance.uniform(0, 150, count), chance.uniform(0, 89)


@pytest.mark.parametrize("seed", range(40))
def test_random_stacks_agree_with_tmm(seed):
    n, d, angle = random_stack(seed)
    ours = waves.stack(n[0], zip(n[1:-1], d * nm), n[-1], angle, wavelength=600 * nm)
    for name, side, sign in (("te", "s", 1), ("tm", "p", -1)):  # tmm has exp(−iωt), and the other sign of ρ_TM
        known = tmm.coh_tmm(side, n.conj(), [np.inf, *d, np.inf], np.radians(angle), 600)
        assert getattr(ours, f"rho_{name}") == approx(sign * np.conj(known["r"]), abs=1e-9)
        assert getattr(ours, f"tau_{name}") == approx(np.conj(known["t"]), abs=1e-9)
        assert getattr(ours, f"transmittance_{name}") == approx(known["T"], abs=1e-9)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("name, side", [("TE", "s"), ("TM", "p")])
def test_fields_through_random_stacks_agree_with_tmm(seed, name, side):
    n, d, angle = random_stack(seed)
    depths, widths = np.linspace(-200, d.sum() + 100, 23), [np.inf, *d, np.inf]
    ours = waves.fields(n[0], list(zip(n[1:-1], d * nm)), n[-1], angle, depths * nm, name, wavelength=600 * nm)
    data = tmm.coh_tmm(side, n.conj(), widths, np.radians(angle), 600)
    known = [tmm.position_resolved(*tmm.find_in_structure_with_inf(widths, z), data) for z in depths]
    assert ours.e == approx(np.conj([[at["Ex"], at["Ey"], at["Ez"]] for at in known]), abs=1e-8)
    assert ours.poynting[:, 2] * 2 * 376.730313 / (n[0].real * cos(angle)) == approx(
        [at["poyn"] for at in known], abs=1e-7
    )


@pytest.mark.parametrize("b", MEDIA)
@pytest.mark.parametrize("a", [1.0, 1.5, rt.Material(eps=-2, mu=-1)])
def test_an_interface_is_finite_and_conserves_power_from_normal_to_grazing(a, b):
    wave = waves.fresnel(a, b, np.r_[np.linspace(0, 90, 91), asin(1 / 1.5)])
    assert wave.reflectance_te + wave.transmittance_te == approx(np.ones(92))
    assert wave.reflectance_tm + wave.transmittance_tm == approx(np.ones(92))
    assert not any(np.isnan(value).any() for value in vars(wave).values())


def test_faint_loss_in_the_first_medium_changes_little():
    angles = np.linspace(0, 89, 90)
    faint, clear = waves.fresnel(1.5 - 1e-10j, 1, angles), waves.fresnel(1.5, 1, angles)
    assert faint.rho_tm == approx(clear.rho_tm, abs=1e-7)


def test_extreme_stacks_neither_overflow_nor_divide_by_zero():
    assert waves.stack(1, [(3.5, 40 * nm), (1.2, 115 * nm)] * 1000, 1.5, 0).reflectance_te == approx(1)
    with pytest.warns(rt.TraceWarning, match="1 m thick"):
        assert waves.stack(1.5, [(1, 1.0)], 1.5, 60).rho_te == approx(fresnel(1.5, 1, 60)[0])
    gap = waves.stack(2, [(1, 100 * nm)], 2, 30, wavelength=2 * np.pi * 100 * nm)  # k_n is 0 in the gap
    assert gap.transmittance_te == approx(1 / (1 + 3 / 4))


def test_a_large_grid_is_the_same_as_its_points():
    colours, angles, layers = (
        np.linspace(400, 800, 130)[:, None] * nm,
        np.linspace(0, 80, 150),
        [(rt.Cauchy(2, 0.01), 90 * nm)],
    )
    grid = waves.stack(1, layers, 1.5, angles, wavelength=colours)
    assert grid.rho_tm[77, 149] == approx(waves.stack(1, layers, 1.5, 80, wavelength=colours[77, 0]).rho_tm)


def test_special_angles():
    assert waves.brewster_angle(1, [1.5, 2, 1.5 - 1e-6j]) == approx(np.degrees(np.arctan([1.5, 2, 1.5])), abs=1e-5)
    assert waves.critical_angle([2, 1], 1.5) == approx([asin(0.75), np.nan], nan_ok=True)
    assert np.isnan([waves.brewster_angle(1, 1.5, "TE"), waves.brewster_angle(1, 1), *waves.rhomb_angles(1.4)]).all()
    copper = rt.Material(eps=1, sigma=5.8e7)
    assert cos(waves.brewster_angle(1, copper, frequency=GHz)) == approx(1 / abs(copper.index(frequency=GHz)), rel=1e-3)
    for angle in waves.rhomb_angles(1.8, 120):
        te, tm = fresnel(1.8, 1, angle)
        assert 2 * np.angle(-tm / te, deg=True) == approx(120)


@pytest.mark.parametrize("n", [1.5, 3.9 - 0.02j, 0.2 - 3.4j])
def test_ellipsometry_gives_the_index_back(n):
    te, tm = fresnel(1.33, n, 70)
    assert waves.ellipsometry(tm / te, 70, 1.33) == approx(n)


@pytest.mark.parametrize("frequency", [1, 1e4, 1e6])
def test_a_wire_follows_the_kelvin_functions(frequency):
    q = mm * np.sqrt(2 * np.pi * frequency * 4e-7 * np.pi * 5.8e7)
    wire = waves.wire(rt.Material(eps=1, sigma=5.8e7), mm, frequency=frequency)
    assert wire.resistance / wire.dc_resistance == approx(
        q / 2 * (ber(q) * beip(q) - bei(q) * berp(q)) / (berp(q) ** 2 + beip(q) ** 2)
    )


def test_surface_waves_meet_their_boundary_conditions():
    metal = rt.Material(eps=-9 - 1j, mu=1.2)
    wave, k0 = waves.plasmon(1.5, metal, wavelength=1.0), 2 * np.pi
    assert wave.kz1 / 2.25 + wave.kz2 / metal.eps == approx(0, abs=1e-12)
    assert [wave.kx**2 + wave.kz1**2, wave.kx**2 + wave.kz2**2] == approx([2.25 * k0**2, 1.2 * metal.eps * k0**2])
    assert np.isnan(waves.plasmon(1, 1.5).kx)
    brewster = waves.zenneck(1, 1.5)
    assert brewster.kx / brewster.kz1 == approx(1.5)


def test_a_moving_mirror():
    wave = waves.moving_boundary(1.5, [0.2, -0.2, 0.6], [0, 40, 70])
    assert wave.reflected_frequency[0] == approx(0.8 / 1.2)
    assert tan(wave.reflected_angle[1] / 2) == approx(tan(20) * 0.8 / 1.2)
    assert wave.reflected_frequency[1] * sin(wave.reflected_angle[1]) == approx(sin(40))
    assert np.isnan(wave.reflected_angle[2])


@pytest.mark.parametrize("beta, angle", [(0, 40), (0.3, 40), (-0.5, 25), (-0.8, 60), (0.3, -40)])
def test_a_moving_boundary_obeys_snel_and_fresnel_in_its_own_frame(beta, angle):
    n, wave = 1.5, waves.moving_boundary(1.5, beta, angle)
    at_rest = 2 * np.degrees(np.arctan(tan(angle / 2) * np.sqrt((1 + beta) / (1 - beta))))  # aberration
    inside = asin(sin(at_rest) / n)
    assert wave.rest_angle == approx(at_rest)
    assert tan(wave.transmitted_angle) == approx(n * sin(inside) * np.sqrt(1 - beta**2) / (n * cos(inside) + beta))
    assert wave.tau_te == approx(2 * cos(at_rest) / (cos(at_rest) + n * cos(inside)))
    assert wave.tau_tm == approx(2 * cos(at_rest) / (n * cos(at_rest) + cos(inside)))


def test_a_moving_medium_has_its_index_at_the_frequency_that_it_sees():
    """At 0.6 c the wavelength is doubled, to 1 µm, where n is 1.6."""
    glass = rt.Cauchy(1.5, 0.1)
    assert waves.moving_boundary(glass, 0.6, 0, wavelength=500 * nm).rho_te == approx(-0.6 / 2.6)
    with pytest.raises(rt.SceneError, match="wavelength="):
        waves.moving_boundary(glass, 0.6, 0)


def test_a_wave_that_never_catches_up_has_no_answer():
    assert np.isnan(list(vars(waves.moving_boundary(1.5, 0.6, 70)).values())).all()


def test_ellipses():
    shape = waves.ellipse([1, 1, 0, 0], [1j, -1, 1, 0])
    assert shape.ellipticity == approx([45, 0, 0, np.nan], nan_ok=True)
    assert shape.rotation[1:3] == approx([-45, 90])


def test_a_lossless_medium_has_no_skin_depth():
    wave = waves.propagation(2, frequency=GHz)
    assert [wave.phase_velocity, wave.skin_depth, wave.alpha] == approx([C / 2, np.inf, 0])


def test_bad_input():
    with pytest.raises(rt.SceneError, match="k="):
        waves.fresnel(1, 1.5 + 0.1j, 0)
    with pytest.raises(rt.SceneError, match="frequency="):
        waves.fresnel(1, rt.Water(), 0)
    with pytest.raises(rt.SceneError, match="broadcast"):
        waves.fresnel(1, [1.5, 2], [0, 10, 20])
    with pytest.raises(rt.SceneError, match="graded"):
        waves.fresnel(1, rt.Atmosphere(), 0)
    with pytest.warns(rt.TraceWarning, match="1 THz"):
        waves.fresnel(1, rt.Water(), 0, wavelength=500 * nm)
