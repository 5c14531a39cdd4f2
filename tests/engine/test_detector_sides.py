"""A detector that counts one way, or the net flow. Forward is to the left of its curve."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from pytest import approx

import raytrace as rt
from raytrace.analysis.samples import Sample
from raytrace.render import panels

DOWN, BOX = [(1, 1), (1, -1)], (-9, -9, 9, 9)


def there_and_back(curve, counts, *others):
    """A power of 1 crosses x = 1 toward +x, and 0.3 comes back."""
    detector = rt.Detector(curve, name="d", transparent=True, counts=counts)
    splitter = rt.BeamSplitter([(3, -1), (3, 1)], 0.7)
    return rt.Scene([*others, detector, splitter, rt.Ray((0, 0.5), 0)], bounds=BOX)


@pytest.mark.parametrize("keep", ["all", "hits", "totals"])
@pytest.mark.parametrize(
    "way, counts, power",
    [(1, "both", 1.3), (1, "forward", 1), (1, "net", 0.7), (-1, "forward", 0.3), (-1, "net", -0.7)],
)
def test_light_that_comes_back(trace, keep, way, counts, power):
    result = trace(there_and_back(DOWN[::way], counts), keep=keep)
    assert result.power("d") == approx((power / 2, power / 2))
    assert (result.ledger.detected, result.ledger.escaped) == approx((0, 1))
    if keep != "totals":
        hits = result.hits("d")
        assert (hits.power * (hits.sign if counts == "net" else 1)).sum() == approx(power)
        assert result.irradiance("d", 2).te == approx([power / 2, 0][::way])


def test_the_back_of_an_opaque_detector_only_blocks(trace):
    lights = [rt.Ray((0, 0), 0, power=2), rt.Ray((2, 0), 180, power=5)]
    result = trace(rt.Scene([rt.Detector(DOWN, name="d", counts="forward"), *lights]))
    assert (result.ledger.detected, result.ledger.absorbed) == approx((2, 5))
    assert result.hits("d").power == approx([2])


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("other_way", [1, -1])
def test_its_sides_are_its_own_whatever_it_lies_on(trace, way, other_way):
    face = rt.Region([(1, 2), (1, 0.2), (2, 0.2), (2, 2)][::other_way], 1.5, partial_reflection=False)
    other = rt.Detector([(1, 3), (1, -3)][::other_way], name="other", transparent=True, counts="net")
    result = trace(there_and_back(DOWN[::way], "net", face, other))
    assert (result.power("d").total, result.power("other").total) == approx((0.7 * way, 0.7 * other_way))


@pytest.mark.parametrize("curve", [[(1, 1), (1, -1), (-1, -1), (-1, 1), (1, 1)], rt.Arc((0, 1), (1, 0), (-0.28, 0.96))])
def test_the_net_flow_out_of_a_closed_curve_is_the_power_made_inside(trace, curve):
    """Some rays pass through its corners, and it lies on glass whose outline runs the other way."""
    glass = rt.Region(rt.Disk((0, 0), 1) if isinstance(curve, rt.Arc) else curve[::-1], 1.2, partial_reflection=False)
    lights = [rt.Fan((0, 0), (-45, 225), 4, power=3), rt.Beam((-3, 0), 0, 1, 4, power=10)]
    result = trace(rt.Scene([glass, rt.Detector(curve, name="d", transparent=True, counts="net"), *lights]))
    assert result.power("d").total == approx(3)


def test_it_is_saved_and_checked(tmp_path):
    scene = there_and_back(DOWN, "net")
    rt.save(scene, tmp_path / "a.toml")
    assert rt.load(tmp_path / "a.toml").objects[0] == scene.objects[0]
    with pytest.raises(rt.SceneError, match="both, forward, net"):
        rt.Detector(DOWN, name="d", counts="left")
    with pytest.raises(rt.SceneError, match="transparent=True"):
        rt.Detector(DOWN, name="d", counts="net")


@pytest.mark.parametrize("keep", ["all", "totals"])
def test_the_report_and_the_panels_show_a_flow_that_is_backward(cli, keep):
    scene = there_and_back(DOWN[::-1], "net")
    rt.save(scene, "a.toml")
    row = next(line for line in cli("run", "a.toml", "--keep", keep)[1].splitlines() if "backward" in line)
    assert row.split()[-2:] == ["-0.35", "-0.35"]
    sample, (bars, along) = Sample(rt.trace(scene, keep=keep)), plt.subplots(2)[1]
    panels.power(bars, sample)
    assert [bar.get_width() for bar in bars.containers[0]] == approx([50, -35, 50])
    panels.profile(along, sample)
    assert along.get_ylim()[0] < np.min(along.lines[0].get_ydata()) < 0


def test_a_saved_table_has_the_signs_of_a_net_detector(cli, tmp_path):
    rt.save(there_and_back(DOWN, "net"), "net.toml")
    assert cli("run", "net.toml", "-o", "rays.npz")[0] == 0
    table = np.load(tmp_path / "rays.npz")
    assert (table["power"] * table["sign"])[table["at"] == "d"].sum() == approx(0.7)
