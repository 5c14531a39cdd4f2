import pickle

import numpy as np
import pytest
from known import BOX, asin, cos, downward, ground
from pytest import approx

import raytrace as rt
from raytrace.units import nm

PLATE = rt.Scene([rt.Region(rt.Slab(-1, 0), 1.5, name="plate"), rt.Fan((0, 1), (-120, -60), 300, power=3)], bounds=BOX)


def test_rows_are_in_launch_order_and_colours_share_the_power(trace):
    sources = [rt.Ray([(0, 0), (0, 1)], 10, wavelength=[400 * nm, 700 * nm], power=8), rt.Beam((0, 0), 190, 2, 1)]
    out = trace(rt.Scene(sources, bounds=BOX)).escaped
    assert out.ray.tolist() == [0, 1, 2, 3, 4]
    assert out.wavelength / nm == approx([400, 700, 400, 700, 550])
    assert out.power == approx([2, 2, 2, 2, 1])
    assert out.launch_angle == approx([10, 10, 10, 10, -170])


def test_segments_form_a_tree_that_the_paths_follow(trace):
    result = trace(PLATE, min_power=1e-3)
    segments, paths = result.segments, result.paths()
    assert np.array([path[0] for path in paths]) == approx(np.c_[segments.start_x, segments.start_z])
    assert np.array([path[-1] for path in paths]) == approx(np.c_[segments.x, segments.z])
    flown = segments.length - np.where(segments.parent < 0, 0, segments.length[segments.parent])
    assert flown == approx(np.hypot(segments.x - segments.start_x, segments.z - segments.start_z))
    assert len(segments) == len(result.hits("plate")) + len(result.escaped)


def test_keeping_less_changes_no_sum(trace):
    whole, hits, totals = (trace(PLATE, keep=keep, min_power=1e-3) for keep in ("all", "hits", "totals"))
    assert whole.ledger == hits.ledger == totals.ledger
    assert np.array_equal(whole.hits("plate").x, hits.hits("plate").x)
    assert totals.power("plate").te == approx(whole.hits("plate").power_te.sum())
    with pytest.raises(rt.SceneError, match='keep="hits"'):
        totals.hits("plate")


@pytest.mark.slow
def test_a_table_is_masked_printed_converted_and_pickled():
    result = rt.trace(PLATE, engine="compiled")
    out = pickle.loads(pickle.dumps(result)).escaped
    down = out[out.z < 0]
    assert down.to_pandas()["s0"].sum() == approx(down.power.sum())
    assert "power_te" in repr(down) and len(down[:0]) == 0 and down[:0].jones.shape == (0, 2, 2)
    with pytest.raises(AttributeError, match="optical_path"):
        _ = out.optical_paht
    assert len(pickle.loads(pickle.dumps(result)).segments) == len(result.segments)


def test_arrivals_have_their_angle_of_incidence(trace):
    rod = rt.Region(rt.Disk((0, 0), 1), 1.5, name="rod")
    result = trace(rt.Scene([rod, rt.Ray((-2, [0.6, 0]), 0)]), min_power=0.5)
    assert result.hits("rod").incidence == approx([asin(0.6), asin(0.4), 0, 0])
    assert np.isnan(result.escaped.incidence).all()
    assert result.segments.incidence[:3] == approx([asin(0.6), asin(0.4), np.nan], nan_ok=True)
    skew = trace(rt.Scene([ground(1.5), downward(40, tilt=25)]), keep="hits").hits("ground")
    assert cos(skew.incidence) == approx([cos(40) * cos(25)])


def test_the_main_path_is_chosen_for_each_source(trace):
    """One source shines through the plate, and the other, weaker, is only reflected by it."""
    screen = rt.Detector([(-9, 2), (9, 2)], name="screen")
    lights = [rt.Beam((0, -2), 90, 1, 3), rt.Ray((3, 1), -90, power=0.01)]
    hits = trace(rt.Scene([PLATE.objects[0], screen, *lights])).hits("screen")
    assert hits.main().power == approx([0.96**2 / 3] * 3 + [0.01 * 0.04])
    assert len(hits[:0].main()) == 0


@pytest.mark.slow
def test_printed_columns_stay_apart():
    lines = str(rt.trace(rt.Scene([rt.Ray((-1.23456e-15, -1.23456e-15), -1.23456e-5)])).escaped).splitlines()
    assert len(lines[2].split()) == len(lines[1].split())


def test_a_function_that_has_changed_since_the_trace_is_noticed():
    n = 1.2
    rod = rt.Region(rt.Disk((0, 0), 1), rt.Graded(lambda x, z: n - 0.1 * z * z))
    result = rt.trace(rt.Scene([rod, rt.Ray((-2, 0.5), 0)]), engine="scipy")
    result.paths()
    n = 1.8
    for ask in (result.paths, lambda: result.segments, lambda: rt.plot(result)):
        with pytest.warns(rt.TraceWarning, match="changed"):
            ask()
