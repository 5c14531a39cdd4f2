import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
from known import BOX, downward, ground
from matplotlib.text import Text

import raytrace as rt

pytestmark = pytest.mark.slow


def words(figure):
    figure.canvas.draw()
    return " | ".join(text.get_text() for text in figure.findobj(Text))


@pytest.mark.parametrize("scale, unit", [(1e-6, "µm"), (1e-3, "mm"), (1, "m"), (1e5, "km")])
def test_the_axes_carry_a_fitting_unit(scale, unit):
    scene = rt.Scene([ground(1.5), downward(40, scale)], bounds=np.multiply(BOX, scale))
    assert f"x ({unit})" in words(rt.plot(rt.trace(scene, keep="totals")))


def test_a_stretched_picture_says_so_and_an_image_has_its_depth():
    assert "heights stretched" in words(rt.plot(rt.load("graded_fiber")))
    pool = rt.Scene([ground(4 / 3), rt.Fan((0, -2), (60, 120), 5), rt.Eye((0, 1))])
    assert "z = −1.5 m" in words(rt.plot(rt.trace(pool)))


def test_many_rays_are_drawn_as_a_density_that_shows_the_focus():
    scene = rt.Scene([rt.IdealLens([(0, -9), (0, 9)], 5), rt.Beam((-9, 0), 0, 16, 30_000)], bounds=BOX)
    ax = plt.subplots()[1]
    rt.plot(rt.trace(scene, engine="compiled"), ax)
    opacity = ax.images[0].get_array()[..., 3]
    assert np.unravel_index(opacity.argmax(), opacity.shape) / np.array(opacity.shape) == pytest.approx(
        [0.5, 0.75], abs=0.01
    )


def test_users_text_stays_text():
    scene = rt.Scene([rt.Detector([(1, -1), (1, 1)], name="_$a^$"), rt.Ray((0, 0), 0)], title="$5 <b> or $x^")
    with plt.rc_context({"svg.fonttype": "none"}):
        rt.plot(scene).savefig(page := io.StringIO(), format="svg")
    assert "$5 &lt;b&gt; or $x^" in page.getvalue() and "_$a^$" in page.getvalue()


def test_a_scene_and_a_result_show_themselves_in_a_notebook():
    for thing in (rt.Scene([ground(1.5)]), rt.trace(rt.load("periscope"))):
        assert thing._repr_png_().startswith(b"\x89PNG")
    assert not plt.get_fignums()
