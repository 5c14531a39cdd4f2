"""Files of Ray Optics Simulation mean what they mean there. Its y is down, and its unit is a millimetre."""

import dataclasses
import json
import math

import numpy as np
import pytest
from known import asin, sin, tan
from pytest import approx

import raytrace as rt
from raytrace.units import mm, nm


def at(x, y):
    return {"x": x, "y": y}


def thing(kind, first, second, **keys):
    return {"type": kind, "p1": at(*first), "p2": at(*second), **keys}


def disk(x, radius, n=1.5):
    return thing("CircleGlass", (x, 0), (x + radius, 0), refIndex=n, partialReflect=False)


@pytest.fixture
def load(write):
    return lambda *objects, **keys: rt.load(write("scene.json", json.dumps({"version": 5, "objs": objects, **keys})))


def leaving(scene, *rays):
    """The brightest ray that leaves."""
    out = rt.trace(rt.Scene([*scene.objects, *rays], bounds=(-9, -9, 9, 9)), engine="scipy").escaped
    return out[int(out.power.argmax())]


# ---- older files

PATH = {"path": [at(40, 0), at(50, 0), at(50, 9)]}
BAND = {"wavelength": 600, "bandwidth": 5}
OLD_FILTER, FILTER = {"isDichroic": True, "isDichroicFilter": True, **BAND}, {"filter": True, "invert": True, **BAND}
OLD_GLASS, GLASS = {"p": "1.7", "cauchyCoeff": 0.01, **PATH}, {"refIndex": 1.7, "cauchyB": 0.01, **PATH}
OLD_GRIN, GRIN = {"p": "2 + x / 90", "p_tex": r"2+\frac{x}{90}", **PATH}, {"refIndexFn": r"2+\frac{x}{90}", **PATH}


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    "old, old_keys, new, keys",
    [
        ("laser", {"p": 0.3, "wavelength": "600"}, "SingleRay", {"brightness": 0.3, "wavelength": 600}),
        ("parallel", {"p": 0.1, "divergence": 20}, "Beam", {"brightness": 0.1, "emisAngle": 20}),
        ("radiant", {"p": 0.1, **at(1, 2)}, "PointSource", {"brightness": 0.1, **at(1, 2)}),
        ("led", {"p": 50, "brightness": 0.1}, "AngleSource", {"emisAngle": 50, "brightness": 0.1}),
        ("mirror", OLD_FILTER, "Mirror", FILTER),
        ("mirror", {"dichroic": True}, "Mirror", {}),
        ("arcmirror", OLD_FILTER, "ArcMirror", FILTER),
        ("parabolicmirror", OLD_FILTER, "ParabolicMirror", FILTER),
        ("blackline", OLD_FILTER, "Blocker", FILTER),
        ("blackcircle", OLD_FILTER, "CircleBlocker", FILTER),
        ("aperture", OLD_FILTER, "Aperture", FILTER),
        ("lens", {"p": -30}, "IdealLens", {"focalLength": -30}),
        ("idealmirror", {"p": 30}, "IdealMirror", {"focalLength": 30}),
        (
            "diffractiongrating",
            {"line_density": 300, "slit_ratio": 0.2},
            "DiffractionGrating",
            {"lineDensity": 300, "slitRatio": 0.2},
        ),
        ("curvedmirror", {"p": "x^3"}, "CustomMirror", {"eqn": "x^3"}),
        ("curvedglass", {"p": 1.7, "eqn2": "2-x^2"}, "CustomGlass", {"refIndex": 1.7, "eqn2": "2-x^2"}),
        ("beamsplitter", {"p": 0.2}, "BeamSplitter", {"transRatio": 0.2}),
        ("power", {}, "Detector", {}),
        ("halfplane", OLD_GLASS, "PlaneGlass", GLASS),
        ("circlelens", OLD_GLASS, "CircleGlass", GLASS),
        ("refractor", OLD_GLASS, "Glass", GLASS),
        ("sphericallens", OLD_GLASS, "SphericalLens", GLASS),
        ("grin_refractor", OLD_GRIN, "GrinGlass", GRIN),
        ("grin_circlelens", OLD_GRIN, "CircleGrinGlass", GRIN),
    ],
)
def test_an_older_file_is_the_scene_of_a_newer_one(load, version, old, old_keys, new, keys):
    points = {"p1": {"type": 1, "exist": True, **at(0, 0)}, "p2": at(0, 20), "p3": at(3, 10), "p4": at(0, 15)}
    drawn = [{"type": kind} for kind in ("text", "ruler", "protractor", "line", "drawing", "handle")]
    settings = {"version": version, "mode": "extended_light", "rayDensity_light": 0.3, "colorMode": True}
    older = load({"type": old, **points, **old_keys}, *drawn, **settings)
    assert older.objects
    assert older == load({"type": new, **points, **keys}, rayModeDensity=0.3, simulateColors=True)


def test_an_older_colour_mode_does_not_raise_the_density(load):
    lamp = {"type": "radiant", **at(0, 0), "p": 1}
    (fan,) = load(lamp, version=2, colorMode=False, mode="images", rayDensity_images=0.2).objects
    assert (fan.count, fan.power) == (100, 100)


def test_what_an_older_file_cannot_give_is_named(load, write):
    with pytest.raises(rt.SceneError, match="hologram, wormhole is not"):
        load({"type": "wormhole"}, {"type": "hologram"}, version=2)
    for text in ('[{"type": "aa"}]', '{"k": []}'):
        with pytest.raises(rt.SceneError, match="no version.*save it"):
            rt.load(write("scene.json", text))


def test_with_no_crop_box_the_rays_still_reach_a_half_plane(load):
    water = thing("PlaneGlass", (900, 0), (990, 0), refIndex=1.33, partialReflect=False)
    out = rt.trace(load(water, thing("SingleRay", (0, 300), (100 * tan(20), 200))), engine="scipy").escaped
    assert out.angle == approx([90 - asin(1.33 * sin(20))])


# ---- lenses


def lens(params, half=20, **keys):
    return thing("SphericalLens", (0, -half), (0, half), params=params, **keys)


def focal_distances(scene, thickness, **light):
    """From each vertex to where a paraxial ray that has come from the other side crosses the axis, in mm."""
    rays = (leaving(scene, rt.Ray((-way, 1e-6), 90 - 90 * way, **light)) for way in (-1, 1))
    return [way * (out.x - out.z / tan(out.angle))[0] / mm - thickness / 2 for way, out in zip((-1, 1), rays)]


@pytest.mark.parametrize("r1, r2", [(60, -90), (-50, 70), (30, 45), (None, -40), (40, "Infinity"), (20, -20)])
def test_a_lens_by_its_radii_obeys_the_lensmaker(load, r1, r2):
    first, second, t = 0.5 / float(r1 or "inf"), -0.5 / float(r2), 40 / 1.5
    f = 1 / (first + second - t * first * second)
    scene = load(lens({"d": 40, "r1": r1, "r2": r2}, path=None))
    assert focal_distances(scene, 40) == approx([f * (1 - t * second), f * (1 - t * first)], rel=1e-6, abs=1e-6)


def test_a_lens_s_axis_is_to_the_left_of_its_two_points(load):
    (glass,) = load(thing("SphericalLens", (-20, 0), (20, 0), params={"d": 10, "r1": 29, "r2": None})).objects
    scene = rt.Scene([rt.Region(glass.shape, rt.ABSORBER, name="lens"), rt.Ray([(19.999999 * mm, -1), (0, -1)], 90)])
    assert rt.trace(scene).hits("lens").z / mm == approx([-5 + 8, -5], abs=1e-5)


@pytest.mark.parametrize("ffd, bfd", [(100, 97), (80, 80), (-60, -63), (100, 100 - 12 / 1.5)])
@pytest.mark.parametrize("colours", [False, True])
def test_a_lens_by_its_focal_distances_has_them_at_546_nm(load, ffd, bfd, colours):
    scene = load(lens({"d": 12, "ffd": ffd, "bfd": bfd}, defBy="DFfdBfd", cauchyB=0.02), simulateColors=colours)
    assert focal_distances(scene, 12, wavelength=546 * nm) == approx([ffd, bfd], rel=1e-6)


def test_of_two_lenses_that_fit_the_more_curved_is_taken(load):
    """Both have their foci 30 from their faces. A rod whose rays cross inside it has a negative focal length."""
    given = {"d": 60, "ffd": 30, "bfd": 30}
    angles = [leaving(load(lens(given, half, defBy="DFfdBfd")), rt.Ray((-1, 1e-6), 0)).angle[0] for half in (2, 20)]
    assert -1e-6 / tan(np.array(angles)) / mm == approx([20 - 1300**0.5, 20 + 1300**0.5], rel=1e-6)


@pytest.mark.parametrize("params", [{"d": 9, "r1": 19, "r2": None}, {"d": 9, "ffd": 50, "bfd": -50}])
def test_a_lens_that_cannot_be_made_is_refused(load, params):
    with pytest.raises(rt.SceneError, match=r"object 1 \(SphericalLens\): no lens that is 40 across"):
        load(lens(params))


# ---- formulas


def graded(load, **keys):
    corners = [at(x, y) for x, y in ((-50, -9), (50, -9), (50, 9), (-50, 9))]
    return load({"type": "GrinGlass", "path": corners, "partialReflect": False, **keys})


@pytest.mark.parametrize(
    "latex, value",
    [
        (r"\sin^{-1}\left(x/10\right)", math.asin(0.3)),
        (r"\cos^{\left(-1\right)}\left(x/10\right)", math.acos(0.3)),
        (r"\tan^{-1}x", math.atan(3)),
        (r"\operatorname{atan}\left(x\right)^2", math.atan(3) ** 2),
        (r"\arcsin^2\left(\frac1x\right)", math.asin(1 / 3) ** 2),
        (r"\sec^{-1}\left(x\right)", math.acos(1 / 3)),
        (r"\operatorname{arccot}\left(x\right)", math.atan(1 / 3)),
        (r"\sinh^{-1}\left(x\right)", math.asinh(3)),
        (r"\operatorname{arcsinh}\left(-10^9x\right)", math.asinh(-3e9)),
        (r"\operatorname{acosh}\left(x\right)", math.acosh(3)),
        (r"\tanh^{-1}\left(x/4\right)", math.atanh(0.75)),
        (r"\sin^{-2}\left(x\right)", math.sin(3) ** -2),
        (r"\sin\left(x\right)^{-1}", 1 / math.sin(3)),
        (r"\csc^2\left(x\right)\mathrm{sech}\left(x\right)", 1 / math.sin(3) ** 2 / math.cosh(3)),
        (r"\max\left(1,x,2\right)-\min\left(x,2\right)", 1),
    ],
)
def test_inverse_functions(load, latex, value):
    (glass,) = graded(load, refIndexFn="30+" + latex).objects
    assert glass.medium.index(x=3 * mm) == approx(30 + value, rel=1e-12)


@pytest.mark.parametrize(
    "name, function",
    [
        ("floor", np.floor),
        ("ceil", np.ceil),
        ("trunc", np.trunc),
        ("sgn", np.sign),
        ("round", lambda u: (u + 0.5) // 1),
    ],
)
def test_steps_in_the_absorption(load, name, function):
    (glass,) = graded(load, refIndexFn="1", absorptionFn=rf"9+\operatorname{{{name}}}\left(x\right)").objects
    x = np.array([-2.5, -2, -1.5, -0.3, 0, 0.3, 0.5, 0.7, 1, 2.5])
    assert -4 * np.pi * glass.medium.index(x=x / 1000).imag / (540 * nm) * mm == approx(9 + function(x))


def test_a_ray_is_absorbed_by_the_sum_of_the_steps(load, trace):
    scene = graded(load, refIndexFn="1", absorptionFn=r"0.01\operatorname{floor}\left(\frac{x+50}{30}\right)")
    book = trace(rt.Scene([*scene.objects, rt.Ray((-0.06, 0), 0, wavelength=540 * nm)])).ledger
    assert book.escaped == approx(math.exp(-0.01 * (30 + 2 * 30 + 3 * 10)))


@pytest.mark.parametrize(
    "latex, cause",
    [
        (r"2+\operatorname{sgn}(x)", "step in the index"),
        (r"\log^{-1}(x)", "inverse"),
        (r"\sinh^{-1}" * 30 + "x", "limit"),
    ],
)
def test_a_formula_that_cannot_be_trusted_is_refused(load, latex, cause):
    with pytest.raises(rt.SceneError, match=cause):
        graded(load, refIndexFn=latex)


# ---- sources and detectors


@pytest.mark.parametrize("spread, rays, power", [(72, 18, 18 * 5 / 11), (73, 22, 22 * 5 / 11), (0, 2, 10)])
def test_a_beam_has_no_rays_on_the_very_edges_of_its_spread(load, spread, rays, power):
    """The step is 7.2°, and each of two places shares its power among 11 rays."""
    result = rt.trace(load(thing("Beam", (0, 0), (0, 20), emisAngle=spread, brightness=0.05)), engine="scipy")
    assert (len(result.escaped), result.ledger.emitted) == (rays, approx(power / 10))


@pytest.mark.parametrize("start", range(0, 700, 100))
def test_a_beam_keeps_a_ray_that_is_just_on_its_end(load, start):
    (beam,) = load(thing("Beam", (0, start), (0, start + 25))).objects
    assert beam.count == 3


@pytest.mark.parametrize("keys, way, power", [({}, 1, 0.7), ({}, -1, -0.7), ({"twoSided": False}, 1, 1)])
def test_a_detector_reads_the_net_flow_or_one_side(load, keys, way, power):
    detector = thing("Detector", (50, -9 * way), (50, 9 * way), **keys)
    scene = load(thing("SingleRay", (0, 0), (1, 0)), detector, thing("BeamSplitter", (99, -9), (99, 9), transRatio=0.7))
    assert rt.trace(scene, engine="scipy").power("detector").total == approx(power)


def test_an_unknown_mode_is_refused_since_it_picks_the_density(load):
    with pytest.raises(rt.SceneError, match="mode is 'Rays'"):
        load({"type": "PointSource", **at(0, 0)}, mode="Rays")


def test_detectors_get_names_of_their_own(load):
    scene = load(*(thing("Detector", (x, 0), (x, 1), name=name) for x, name in enumerate(["", "detector 2", "", ""])))
    assert [detector.name for detector in scene.objects] == ["detector", "detector 2", "detector 3", "detector 4"]


# ---- overlaps


def test_nested_glasses_make_a_region_each(load):
    """n r sin θ is the same in every shell."""
    radii = np.arange(40, 0, -1.0)
    scene = load(*(disk(0, radius, 1.01) for radius in np.random.default_rng(0).permutation(radii)))
    assert [region.shape for region in scene.objects] == [rt.Disk((0, 0), radius * mm) for radius in radii]
    outside = 1.01 ** np.arange(40) * radii
    outside = outside[outside > 12.3]
    turn = 2 * (asin(12.3 / outside) - asin(12.3 / (1.01 * outside))).sum()
    assert leaving(scene, rt.Ray((-1, 12.3 * mm), 0)).angle == approx([-turn])


def test_the_dispersions_of_nested_glasses_multiply(load):
    scene = load(*(disk(0, radius, 1.01) | {"cauchyB": 0.01} for radius in range(1, 31)), simulateColors=True)
    assert scene.objects[-1].medium.index(wavelength=400 * nm) == approx((1.01 + 0.01 / 0.4**2) ** 30)


def test_glasses_that_coincide_or_only_touch(load):
    scene = load(disk(0, 10, 1.2), disk(0, 10, 1.5), disk(20, 10), disk(25, 5, 2))
    assert sorted(region.medium.n for region in scene.objects) == approx([1.5, 1.8, 3])


@pytest.mark.parametrize("seed", range(4))
def test_the_optical_path_through_a_heap_of_glasses(load, seed):
    """The ray runs through every centre, so it is never turned."""
    chance = np.random.default_rng(seed)
    middle, radius, n = chance.integers(-20, 20, 9), chance.integers(1, 30, 9), chance.uniform(0.9, 1.3, 9)
    planes = [thing("PlaneGlass", (x, 9), (x, 0), refIndex=1.1, partialReflect=False) for x in (-5, 5)]
    scene = load(*map(disk, middle.tolist(), radius.tolist(), n), *planes)
    x = np.arange(-60, 60)[:, None] + 0.5
    path = (np.where(abs(x - middle) < radius, n, 1).prod(axis=1) * 1.1 ** (x > [-5, 5]).sum(axis=1)).sum()
    ends = rt.Ray((-60 * mm, 0), 0), rt.Detector([(60 * mm, -1), (60 * mm, 1)], name="end")
    assert rt.trace(rt.Scene([*scene.objects, *ends]), engine="scipy").hits("end").optical_path == approx([path * mm])


def test_half_planes_that_cross_far_outside_the_bounds(load):
    scene = load(thing("PlaneGlass", (0, 0), (100, 0), refIndex=2), thing("PlaneGlass", (0, 20), (100, 19)))
    assert sorted(region.medium.n for region in scene.objects) == [1.5, 2, 3]


# ---- curves, gratings and labels

ARCH = [{"a1": at(-30, 0), "c1": at(-10, -40), "c2": at(10, -40)}, {"a1": at(30, 0), "c1": at(10, 0), "c2": at(-10, 0)}]
PIECE = {"origin": at(0, -30), "pieces": [{"eqnX": "t", "eqnY": r"\frac{t^2}{30}", "tMin": -30, "tMax": 30}]}
ABSORBS = {"outRays": [], "twoSided": True}


@pytest.mark.parametrize(
    "entry, kind",
    [
        (thing("CustomMirror", (-30, 0), (30, 0), eqn="1-x^2"), rt.Mirror),
        (thing("CustomGlass", (-30, 0), (30, 0), eqn2="1-x^2"), rt.Region),
        ({"type": "ParamMirror", **PIECE}, rt.Mirror),
        ({"type": "ParamGlass", **PIECE}, rt.Region),
        ({"type": "ParamGrinGlass", **PIECE}, rt.Region),
        ({"type": "CustomParamSurface", **PIECE, **ABSORBS}, rt.Blocker),
        ({"type": "CurveMirror", "points": ARCH, "isClosed": False}, rt.Mirror),
        ({"type": "CurveGlass", "points": ARCH}, rt.Region),
        ({"type": "CurveGrinGlass", "points": ARCH}, rt.Region),
        ({"type": "CustomCurveSurface", "points": ARCH, "isClosed": False, **ABSORBS}, rt.Blocker),
    ],
)
def test_each_kind_of_curve_makes_the_same_parabola(load, entry, kind):
    (made,) = load(entry).objects
    named = dataclasses.replace(made, name="it")
    hit = rt.trace(rt.Scene([named, rt.Ray((15 * mm, 1), -90)]), engine="scipy", min_power=0.5).hits("it")[0]
    assert type(made) is kind and [hit.z[0] / mm, hit.incidence[0]] == approx([22.5, 45])


def test_a_stepped_graph_has_level_treads(load):
    stairs = load(thing("CustomMirror", (-30, 0), (30, 0), eqn=r"\operatorname{round}\left(2x\right)"))
    assert leaving(stairs, rt.Ray((16 * mm, 1), -90)).angle == approx([90])


def test_a_grating_has_the_orders_of_its_slits(load):
    (grating,) = load(thing("DiffractionGrating", (0, 0), (9, 0), lineDensity=500, mirrored=True)).objects
    assert grating.reflecting and grating.spacing == approx(2000 * nm) and 2 not in grating.orders
    assert [grating.orders[m] for m in (0, -1, 3)] == approx([0.25, 1 / math.pi**2, 1 / (3 * math.pi) ** 2])


def test_where_a_grating_differs_from_the_simulators_it_says_so(load):
    entry = thing(
        "ConcaveDiffractionGrating", (0, 0), (9, 0), p3=at(4, 1), customBrightness=True, brightnesses=[0, 3, 1]
    )
    with pytest.warns(rt.TraceWarning) as given:
        grating = load(entry, disk(0, 50)).objects[-1]
    assert grating.orders == {-1: 0.25, 0: 0, 1: 0.75} and isinstance(grating.curve, rt.Arc)
    assert all(
        words in str(warning.message)
        for words, warning in zip(["add to 4", "−m", "chord", "in glass"], given, strict=True)
    )


def test_labels_are_kept_but_not_translation_keys(load):
    labels = [{"type": "TextLabel", "x": 2, "y": 3, "text": text} for text in ("$f$ = 4", "{{lens}}", "")]
    assert load(*labels).objects == (rt.Label((2 * mm, -3 * mm), "$f$ = 4"),)


@pytest.mark.parametrize(
    "entry, named",
    [({"type": "ModuleObj"}, "Demodulize"), (thing("CustomSurface", (0, 0), (1, 0), outRays=[]), "CustomSurface")],
)
def test_a_module_and_a_surface_of_its_own_physics_are_refused(load, entry, named):
    with pytest.raises(rt.SceneError, match=named):
        load(entry)
