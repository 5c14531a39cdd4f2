"""Which panels a picture has, and what they say."""

import numpy as np
import pytest
from known import downward, ground, reflectance
from pytest import approx

import raytrace as rt


def bars(ax):
    """The length of all the bars beside each name."""
    return {
        name.get_text(): sum(bar.get_width() for bar in ax.patches if round(bar.get_center()[1]) == row)
        for row, name in zip(ax.get_yticks(), ax.get_yticklabels())
    }


def test_a_ray_that_touches_nothing_is_missed_and_not_reflected(drawn):
    """Four of five miss the rod. Of the fifth, 2R/(1 + R) comes back, with R = 0.04."""
    (panel,) = drawn([rt.Region(rt.Disk((0, 0), 1), 1.5), rt.Beam((-3, 0), 0, 10, 5)]).panels
    back = 20 * 0.08 / 1.04
    assert bars(panel) == approx({"emitted": 100, "missed": 80, "reflected": back, "transmitted": 20 - back}, abs=0.01)


@pytest.mark.parametrize(
    "objects",
    [
        [rt.Ray((0, 0), 0)],
        [rt.Mirror([(-1, 0), (1, 0)]), downward(45)],
        [rt.IdealLens([(0, -1), (0, 1)], 2), rt.Beam((-1, 0), 0, 1, 5), rt.Detector([(3, -1), (3, 1)], name="screen")],
    ],
    ids=["empty space", "mirror", "ideal lens"],
)
def test_a_panel_that_would_say_nothing_is_left_out_unless_asked_for(drawn, objects):
    assert not drawn(objects).panels and len(drawn(objects, panels=["power"]).panels) == 1


def test_one_face_has_fresnels_curves_with_a_dot_for_the_ray(drawn):
    (panel,) = drawn([rt.Region(rt.Slab(bottom=0), 1.5), downward(30)]).panels
    curves, angles = {line.get_label(): line.get_data() for line in panel.lines}, [0, 20, 40, 60]
    for side, known in zip(("TE", "TM"), np.transpose([100 * reflectance(1.5, 1, angle) for angle in angles])):
        assert np.interp(angles, *curves[f"{side}, reflected"]) == approx(known)
        assert np.interp(angles, *curves[f"{side}, transmitted"]) == approx(100 - known, abs=1e-9)
    dots = np.concatenate([line.get_xydata() for line in panel.lines if line.get_linestyle() == "None"])
    back = 100 * reflectance(1.5, 1, 30)
    assert dots[:, 0] == approx(30) and sorted(dots[:, 1]) == approx(sorted([*back, *(100 - back)]))


def test_a_polarizer_takes_malus_share(drawn):
    objects = [rt.Polarizer([(1, -1), (1, 1)], 60), rt.Ray((0, 0), 0, polarization="TE")]
    power, ellipses = drawn(objects).panels
    assert bars(power) == approx({"emitted": 100, "escaped": 25, "absorbed": 75})
    assert any("linear at 60°" in text.get_text().replace("\n", " ") for text in ellipses.texts)


def test_no_panels_can_be_asked_for(drawn):
    assert not drawn([ground(1.5), downward(45)], panels=[]).panels
