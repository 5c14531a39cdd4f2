"""Path loss warns where rays are wrong, and only there."""

import numpy as np
import pytest
from known import C, R, ground
from pytest import approx
from scipy import special

import raytrace as rt
from raytrace import radio
from raytrace.units import GHz, MHz, km

SEA, BOX = rt.Material(eps=81, sigma=4), (-km, -100, 50 * km, 900)


def antenna(height, frequency, span=(-2, 2), polarization="H", count=20):
    return rt.Fan((0, height), span, count, frequency=frequency, polarization=polarization)


def loss(objects, fan, target, **scene):
    return radio.path_loss(rt.Scene(objects, **{"bounds": BOX} | scene), fan, target, engine="scipy")


def chart(objects, fan, ranges, heights, **scene):
    return radio.coverage(rt.Scene(objects, **{"bounds": BOX} | scene), fan, ranges, heights, engine="scipy")


def free_space(distance, frequency):
    return 20 * np.log10(4 * np.pi * distance * frequency / C)


RADIUS = np.sqrt(C / GHz * 2 * km * 8 * km / (10 * km))  # of the zone, 2 km along a 10 km path at 1 GHz
EDGES = {
    "ridge": lambda gap: rt.Region([(1700, 0), (2000, 200 - gap), (2300, 0)], rt.ABSORBER),
    "screen": lambda gap: rt.Blocker([(2000, 0), (2000, 200 - gap)]),
    "overhang": lambda gap: rt.Mirror([(2000, 800), (2000, 200 + gap)]),
    "building": lambda gap: rt.Region([(2000, 0), (2000, 200 - gap), (2001, 200 - gap), (2001, 0)], rt.PEC),
    "dome": lambda gap: rt.Region(rt.Disk((2000, 100 - gap), 100), rt.ABSORBER),
}


@pytest.mark.parametrize("edge", EDGES.values(), ids=EDGES)
def test_an_edge_must_be_cleared_by_six_tenths_of_a_fresnel_radius(edge):
    with pytest.warns(rt.TraceWarning, match=rf"0\.55 of a Fresnel radius, which is {RADIUS:.1f} m.*Raise"):
        loss([edge(0.55 * RADIUS)], antenna(200, GHz), (10 * km, 200))
    assert loss([edge(0.65 * RADIUS)], antenna(200, GHz), (10 * km, 200)) == approx(free_space(10 * km, GHz), abs=0.5)


def test_what_a_wave_does_not_feel_is_no_obstacle():
    line = [(2000, 0), (2000, 199)]
    things = [
        rt.Detector(line, name="gate", transparent=True),
        rt.Blocker(line, band=(1e-7, 1e-6)),
        rt.Region(rt.Slab(top=199), 1.0),
        rt.Detector([(10 * km, 199.99), (10 * km, 200.01)], name="horn"),
    ]
    assert loss(things, antenna(200, GHz), (10 * km, 200)) == approx(free_space(10 * km, GHz))


@pytest.mark.parametrize("air", [1.0, rt.Atmosphere(heights=[0, 1000], refractivity=[315, 315 - 1e9 / (4 * R)])])
def test_the_bulge_of_the_earth_under_a_bent_ray(air):
    bulge = 15e3**2 / (2 * R * (1 if air == 1.0 else 4 / 3))
    radii = (22 - bulge) / np.sqrt(C / (3 * GHz) * 7.5 * km)
    with pytest.warns(rt.TraceWarning, match=f"{radii:.2f} of a Fresnel"):
        loss([ground(SEA)], antenna(22, 3 * GHz), (30 * km, 22), ambient=air, earth_radius=R)
    loss([ground(SEA)], antenna(22, 3 * GHz), (8 * km, 22), ambient=air, earth_radius=R)


def test_low_antennas_over_an_even_ground_are_sound():
    """The loss is then that of a plane Earth, d⁴/(h₁h₂)²."""
    tiles = [rt.Region([(x, -50), (x, 0), (x + 700, 0), (x + 700, -50)], SEA) for x in (-200, 500)]
    for floor, radius in (([ground(SEA)], None), (tiles, None), ([ground(SEA)], R)):
        assert loss(floor, antenna(5, GHz), (km, 4), earth_radius=radius) == approx(
            40 * np.log10(km / 20**0.5), abs=0.4
        )


@pytest.mark.parametrize(
    "objects, span",
    [
        ([ground()], (-2, 2)),
        ([ground(SEA)], (-0.1, 2)),
        ([rt.Mirror([(400, 0), (700, 0)])], (-2, 2)),
        ([ground(SEA), rt.Blocker([(800, 0), (800, 0.5)])], (-2, 2)),
    ],
    ids=["no echo", "the fan misses the echo", "a short floor", "a wall"],
)
def test_low_antennas_are_not_sound_without_the_whole_echo(objects, span):
    with pytest.warns(rt.TraceWarning, match="Fresnel"):
        loss(objects, antenna(5, GHz, span), (km, 4))


def test_a_surface_wave_is_named_with_its_size():
    """Over a good conductor the field is twice that of free space, times Sommerfeld's attenuation function."""
    eps = 81 - 4j / (2 * np.pi * 10 * MHz * 8.854e-12)
    root = np.sqrt(-1j * np.pi * 10 * MHz / C * km / eps)
    true = free_space(km, 10 * MHz) - 20 * np.log10(2 * abs(1 - 1j * np.sqrt(np.pi) * root * special.wofz(-root)))
    with pytest.warns(rt.TraceWarning, match="surface wave") as said:
        rays = loss([ground(SEA)], antenna(2, 10 * MHz, polarization="V"), (km, 2))
    assert rays - float(str(said[0].message).split("about ")[1].split()[0]) == approx(true, abs=0.2)


def test_a_blocked_path_warns_though_an_echo_arrives():
    def echo(top):
        objects = [rt.Blocker([(km, -100), (km, top)]), rt.Mirror([(0, 800), (2 * km, 800)])]
        return loss(objects, antenna(200, GHz, (-5, 40)), (2 * km, 200))

    with pytest.warns(rt.TraceWarning, match="obstructed"):
        echo(203)
    assert echo(400) == approx(free_space(np.hypot(2 * km, 1200), GHz))


def test_a_wide_wall_is_gone_through_and_a_low_one_is_gone_over():
    def through(top):
        wall = rt.Region([(km, -100), (km, top), (km + 1, top), (km + 1, -100)], 1.5 - 0.05j)
        return loss([wall], antenna(200, GHz), (2 * km, 200))

    through(900)
    with pytest.warns(rt.TraceWarning, match="obstructed"):
        through(205)


def test_sky_waves_and_satellites_are_sound():
    sky = {"ambient": rt.Ionosphere([rt.ParabolicLayer(8 * MHz, 300 * km, 100 * km)]), "earth_radius": R}
    box = (-km, -km, 2000 * km, 900 * km)
    assert loss([ground(SEA)], antenna(0, 10 * MHz, (5, 30)), (1500 * km, 2), bounds=box, **sky) > 100
    assert loss([ground()], antenna(0, GHz, (20, 80)), (500 * km, 800 * km), bounds=box, earth_radius=R) > 100


# M falls evenly by 20 units over the lowest 100 m, so (2/λ) ∫√(2·10⁻⁶ ΔM) dz is 0.843 m/λ.
HEIGHTS = np.array([0, 100, 1000])
N = np.array([330, 310, 416]) - 1e6 * HEIGHTS / R
DUCTS = [
    rt.Atmosphere(heights=HEIGHTS, refractivity=N),
    rt.Profile(HEIGHTS, 1 + 1e-6 * N, "linear"),
    rt.Graded(n=f"1.00031 - z / {R} + 1e-6 * (0.159 * sqrt((z - 100)^2 + 1e-4) - 0.041 * (z - 100))"),
]


@pytest.mark.filterwarnings("ignore:.*(caustic|Fresnel):raytrace.TraceWarning")
@pytest.mark.parametrize("air", DUCTS, ids=["Atmosphere", "Profile", "Graded"])
def test_a_duct_needs_five_modes(air):
    scene, sea = {"ambient": air, "earth_radius": R}, [ground(rt.PEC)]
    questions = [
        lambda frequency: loss(sea, antenna(50, frequency, (0.05, 0.2)), (30 * km, 50), **scene),
        lambda frequency: chart(sea, antenna(50, frequency, (-0.3, 0.3), count=12), [30 * km], [50], **scene),
    ]
    for ask in questions:
        with pytest.warns(rt.TraceWarning, match=r"duct from z = 0 to (100|99).*only 2\.8 modes.*1\.7\d GHz"):
            ask(GHz)
        ask(2 * GHz)


def test_a_thin_duct_that_rays_only_cross_is_no_fault():
    scene = {"ambient": DUCTS[0], "earth_radius": R}
    loss([ground(rt.PEC)], antenna(50, GHz, (-9, 9)), (5 * km, 500), **scene)
    chart([ground(rt.PEC)], antenna(50, GHz, (2, 9)), [5 * km], [500], **scene)


def test_the_bounds_do_not_make_a_deep_duct_thin():
    chart(
        [ground(rt.PEC)],
        antenna(10, 2 * GHz, (0, 0.02)),
        [5 * km],
        [8],
        ambient=DUCTS[0],
        earth_radius=R,
        bounds=(-1, -1, 6 * km, 20),
    )


def said_decibels(ask):
    with pytest.warns(rt.TraceWarning, match="gases.*P.676") as said:
        ask()
    return float(str(said[0].message).split("about ")[1].split()[0])


@pytest.mark.parametrize("frequency, length, rate", [(23, 30, 0.19), (60, 2, 14.7), (94, 5, 0.40), (183.3, 1, 28)])
def test_the_gases_take_what_the_itu_says(frequency, length, rate):
    fan, known = antenna(10, frequency * GHz), approx(rate * length, rel=0.15)
    assert said_decibels(lambda: loss([], fan, (length * km, 10), ambient=rt.Atmosphere())) == known
    assert (
        said_decibels(
            lambda: chart([], antenna(10, frequency * GHz, (0, 0.1)), [length * km], [10], ambient=rt.Atmosphere())
        )
        == known
    )


def test_the_gases_thin_out_with_height():
    """Straight up through the whole air, 22.2 GHz loses 0.52 dB and 60 GHz loses 154."""
    tall = {"ambient": rt.Atmosphere(), "bounds": (-km, -1, 50 * km, 200 * km)}
    loss([], antenna(0, 22.2 * GHz, (85, 95)), (0, 150 * km), **tall)
    assert said_decibels(lambda: loss([], antenna(0, 60 * GHz, (85, 95)), (0, 150 * km), **tall)) == approx(
        154, rel=0.3
    )
    loss([], antenna(10 * km, 23 * GHz), (30 * km, 10 * km), **tall)
    loss([], antenna(10, 23 * GHz), (30 * km, 10), ambient=rt.Atmosphere(station_height=9 * km, n0=1.0001))


def test_there_are_no_gases_to_mind_in_light_or_in_a_vacuum():
    loss([], rt.Fan((0, 10), (-1, 1), 9), (30 * km, 10), ambient=rt.Atmosphere(1.00028))
    loss([], antenna(10, 60 * GHz), (30 * km, 10))
