import dataclasses
import pickle

import numpy as np
import pytest
from known import BOX, R, downward, ground
from pytest import approx

import raytrace as rt
from raytrace.units import MHz, km, nm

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


def test_a_table_is_masked_printed_converted_and_pickled():
    result = rt.trace(PLATE, engine="compiled")
    out = pickle.loads(pickle.dumps(result)).escaped
    down = out[out.z < 0]
    assert down.to_pandas()["s0"].sum() == approx(down.power.sum())
    assert "power_te" in repr(down) and len(down[:0]) == 0 and down[:0].jones.shape == (0, 2, 2)
    with pytest.raises(AttributeError, match="optical_path"):
        _ = out.optical_paht
    assert len(pickle.loads(pickle.dumps(result)).segments) == len(result.segments)


def test_default_bounds_hold_the_first_landing():
    assert rt.trace(rt.Scene([ground(1.33), downward(88)])).hits("ground").x == approx([0], abs=1e-9)
    assert rt.trace(rt.Scene([ground(1.33), rt.Ray((0, 1), -1)])).hits("ground").x == approx([57.28996])
    sky = rt.Ionosphere([rt.QuasiParabolicLayer(8 * MHz, 300 * km, 100 * km)])
    hop = rt.Scene([ground(), rt.Ray((0, 0), 20, frequency=10 * MHz)], ambient=sky, earth_radius=R)
    assert rt.trace(hop).hits("ground").x == approx([1092.929 * km])
    lossy = dataclasses.replace(hop, ambient=rt.Ionosphere(sky.layers, 1e4))
    assert rt.trace(lossy).hits("ground").x == approx([1092.929 * km], rel=1e-5)
