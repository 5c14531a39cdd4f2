"""Charts of plane waves: their curves against closed forms, and their words."""

import itertools
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
from known import cos, fresnel, sin
from matplotlib.colors import to_rgb
from matplotlib.text import Text
from PIL import Image
from pytest import approx

import raytrace as rt
from raytrace import waves
from raytrace.render.figure import new_figure
from raytrace.render.wave_charts import WAVES, draw_wave_panel, draw_waves
from raytrace.units import GHz, MHz, nm

ANGLES, COLOURS, DEPTHS = np.linspace(0, 89, 90), np.linspace(400, 800, 41) * nm, np.linspace(-600, 600, 241) * nm
SILVER, MIRROR = [(0.056 - 4.28j, 50 * nm)], [(2.3, 60 * nm), (1.38, 100 * nm)] * 6


def drawn(answer, title=""):
    assert isinstance(answer, WAVES)
    figure = new_figure()
    draw_waves(figure, answer, title)
    return figure


def panels(answer):
    return {ax.get_title() or ax.get_title("left"): ax for ax in drawn(answer).axes}


def curve(ax, label):
    (line,) = (line for line in ax.lines if line.get_label() == label)
    points = line.get_xydata()
    return points[np.isfinite(points[:, 0])].T


def marks(ax):
    return [line.get_xdata()[0] for line in ax.lines if line.get_label().startswith("_")]


def words(ax):
    return [text.get_text() for text in ax.texts]


def airy(n, thickness, wavelength, last=1.5):
    """ρ of one film under air, at normal incidence."""
    front, back = (1 - n) / (1 + n), (n - last) / (n + last) * np.exp(-4j * np.pi * n * thickness / wavelength)
    return (front + back) / (1 + front * back)


def test_an_interface_has_fresnels_curves():
    shown = panels(waves.fresnel(1.5, 1, ANGLES))
    assert list(shown) == ["Power", "Magnitude", "Phase"]
    te, tm = np.transpose([fresnel(1.5, 1, angle) for angle in ANGLES])
    assert curve(shown["Power"], "R TM") == approx(np.array([ANGLES, abs(tm) ** 2]))
    assert curve(shown["Power"], "T TE")[1] == approx(1 - abs(te) ** 2)
    assert curve(shown["Magnitude"], "|τ| TE")[1] == approx(abs(1 + te))
    lead = 2 * np.degrees(np.arctan(np.sqrt(sin(60) ** 2 - 1 / 1.5**2) / cos(60)))
    assert curve(shown["Phase"], "ρ TE")[1, 60] == approx(lead)


def test_the_special_angles_are_marked_only_where_they_hold():
    ax = panels(waves.fresnel(1.5, 1, ANGLES))["Power"]
    assert sorted(marks(ax)) == approx(np.degrees([np.arctan(1 / 1.5), np.arcsin(1 / 1.5)]))
    assert words(ax) == ["Brewster 33.7°", "critical 41.8°"]
    assert words(panels(waves.fresnel(1.5, 1, ANGLES[:40]))["Power"]) == ["Brewster 33.7°"]
    assert words(panels(waves.stack(1.5, SILVER, 1, ANGLES))["Power"]) == ["critical 41.8°"]
    assert words(panels(waves.fresnel([[1.5], [2]], 1, ANGLES))["Reflectance, TE"]) == []


@pytest.mark.parametrize(
    "n, thickness, wavelength, label, x",
    [
        (1.38, 100 * nm, COLOURS, "wavelength (nm)", COLOURS / nm),
        (1.38, COLOURS / 2, 550 * nm, "thickness of the layer (nm)", COLOURS / nm / 2),
        (np.linspace(1, 3, 21), 100 * nm, 550 * nm, "index of the layer", np.linspace(1, 3, 21)),
        (2 - 1j * np.linspace(0, 3, 21), 100 * nm, 550 * nm, "k of the layer", np.linspace(0, 3, 21)),
    ],
)
def test_a_film_follows_airy_against_whichever_is_an_array(n, thickness, wavelength, label, x):
    ax = panels(waves.stack(1, [(n, thickness)], 1.5, 0, wavelength=wavelength))["Power"]
    assert ax.get_xlabel() == label
    assert curve(ax, "R") == approx(np.array([x, abs(airy(n, thickness, wavelength)) ** 2]))


def test_frequencies_have_a_unit_and_a_scale_that_fit():
    ax = panels(waves.fresnel(1, rt.Water(), 30, frequency=np.linspace(1, 10, 20) * GHz))["Power"]
    assert (ax.get_xlabel(), ax.get_xscale(), ax.get_xlim()) == ("frequency (GHz)", "linear", (1, 10))
    assert panels(waves.fresnel(1, rt.Water(), 30, frequency=np.geomspace(MHz, GHz)))["Power"].get_xscale() == "log"


def test_absorptance_has_a_panel_only_where_there_is_some():
    n, d = 2 - 0.5j, 100 * nm
    passage = np.exp(-2j * np.pi * n * d / COLOURS)
    tau = 4 * n * passage / ((1 + n) * (n + 1.5) + (1 - n) * (n - 1.5) * passage**2)
    ax = panels(waves.stack(1, [(n, d)], 1.5, 0, wavelength=COLOURS))["Absorptance"]
    assert curve(ax, "A")[1] == approx(1 - abs(airy(n, d, COLOURS)) ** 2 - 1.5 * abs(tau) ** 2)
    assert "Absorptance" not in panels(waves.stack(1, MIRROR, 1.5, ANGLES))
    assert list(panels(waves.fresnel(1, rt.PEC, ANGLES))) == ["Power"]


def test_a_short_second_array_gives_a_few_curves():
    ax = panels(waves.fresnel(1, [2, 1.5], ANGLES[::-1, None]))["Reflectance, TM"]
    assert curve(ax, "1.5") == approx(np.array([ANGLES, [abs(fresnel(1, 1.5, angle)[1]) ** 2 for angle in ANGLES]]))
    assert ax.get_legend().get_title().get_text() == "index of the last medium"


@pytest.mark.parametrize("indexing", ["ij", "xy"])
def test_two_long_arrays_give_a_map_of_each_polarization(indexing):
    shown = panels(waves.fresnel(1, *np.meshgrid(np.linspace(1.1, 2, 10), ANGLES, indexing=indexing)))
    for side, rho in zip(("TE", "TM"), fresnel(1, 1.5, 70)):
        ax = shown[f"Reflectance, {side}"]
        assert ax.collections[0].get_array()[4, 70] == approx(abs(rho) ** 2)
        assert ax.get_xlabel() == "angle of incidence (°)"


def test_a_total_reflection_stands_in_front_and_decays_behind():
    ax = panels(waves.fields(1.5, [], 1, 50, DEPTHS, "TE", wavelength=633 * nm))["Electric field"]
    k0, rho = 2 * np.pi / (633 * nm), fresnel(1.5, 1, 50)[0]
    standing = abs(1 + rho * np.exp(2j * k0 * 1.5 * cos(50) * DEPTHS))
    decaying = abs(1 + rho) * np.exp(-k0 * np.sqrt((1.5 * sin(50)) ** 2 - 1) * DEPTHS)
    assert curve(ax, "|E|") == approx(np.array([DEPTHS / nm, np.where(DEPTHS < 0, standing, decaying)]))
    assert words(ax) == ["n = 1.5", "n = 1"]


def test_the_magnetic_field_and_the_power_have_their_units():
    shown = panels(waves.fields(1, [], 1.5, 30, DEPTHS, "TE"))
    rho = fresnel(1, 1.5, 30)[0]
    assert curve(shown["Magnetic field"], "|H|")[1, -1] == approx(1.5 * abs(1 + rho) / 0.376730313)
    assert curve(shown["Mean flow of power"], "inward")[1] == approx(cos(30) * (1 - abs(rho) ** 2) / 0.753460626)


def test_layers_are_shaded_between_their_faces_and_deeper_with_the_index():
    ax = panels(waves.fields(1, MIRROR[:2], 1.5, 0, DEPTHS, "TE"))["Electric field"]
    (shading,) = ax.collections
    assert [path.vertices[0, 0] for path in shading.get_paths()] == approx([-600, 0, 60, 160])
    assert list(np.argsort(shading.get_facecolor()[:, 3])) == [0, 2, 3, 1]


def test_a_magnetic_medium_is_not_named_by_its_index_alone():
    ax = panels(waves.fields(1, [], rt.Material(eps=3, mu=3), 30, DEPTHS, "TE"))["Electric field"]
    assert words(ax) == ["n = 1", "n = 3, μ = 3"]


def test_a_chart_does_not_follow_later_changes_to_an_array():
    angles = ANGLES.copy()
    answer = waves.fresnel(1, 1.5, angles)
    angles /= 2
    assert curve(panels(answer)["Power"], "R TE")[0] == approx(ANGLES)


def test_a_panel_goes_on_the_users_axes():
    figure, (left, right) = plt.subplots(1, 2, figsize=(7, 3))
    draw_wave_panel(left, waves.fresnel(1, 1.5, ANGLES))
    assert curve(left, "R TE")[1, 0] == approx(0.04)
    assert not right.lines and len(figure.axes) == 2 and list(figure.get_size_inches()) == [7, 3]
    draw_wave_panel(right, waves.fresnel(1, np.linspace(1.1, 2, 10)[:, None], ANGLES))
    assert right.collections[0].get_array()[4, 70] == approx(np.mean(np.abs(fresnel(1, 1.5, 70)) ** 2))


@pytest.mark.parametrize(
    "answer, cure",
    [
        (waves.fresnel(1, 1.5, 30), "Make angle an array"),
        (waves.fresnel(1, 1.5, [30, 30]), "Make angle an array"),
        (waves.fields(1, [], 1.5, 30, 0, "TE"), "Make depths an array"),
        (waves.fresnel(1, 1.5, []), "empty"),
        (waves.fresnel([[[1]], [[2]]], [[1.5], [2]], ANGLES), "one or two"),
        (waves.fresnel(1, 1.5, [[10, 20], [30, 40]]), "both dimensions"),
        (pickle.loads(pickle.dumps(waves.fresnel(1, 1.5, ANGLES))), "waves.fresnel again"),
    ],
)
def test_what_cannot_be_drawn_says_why(answer, cure):
    with pytest.raises(rt.SceneError, match=cure):
        drawn(answer)


@pytest.mark.parametrize("style", ["dark_background", {"font.size": 18}], ids=["dark", "large"])
@pytest.mark.parametrize(
    "answer",
    [
        waves.fresnel(4, 1, ANGLES),
        waves.fresnel(1.5, 1, ANGLES),
        waves.stack(1.5, SILVER, 1, ANGLES),
        waves.stack(1, MIRROR, 1.5, ANGLES[::15, None], wavelength=COLOURS),
        waves.fields(1.5, SILVER, 1, 44, DEPTHS, "TM"),
        waves.fields(1, MIRROR, 1.5, 0, DEPTHS, "TE"),
    ],
)
def test_labels_obey_the_style_and_keep_clear_of_each_other(answer, style):
    with plt.style.context(style):
        figure = drawn(answer)
        figure.canvas.draw()
        ink, size = to_rgb(plt.rcParams["text.color"]), plt.rcParams["font.size"]
    ticks = {text for ax in figure.axes for axis in (ax.xaxis, ax.yaxis) for text in axis.findobj(Text)}
    labels = {axis.label for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)}
    texts = [text for text in set(figure.findobj(Text)) - ticks | labels if text.get_visible() and text.get_text()]
    assert all(to_rgb(text.get_color()) == ink and text.get_fontsize() > 0.8 * size for text in texts)
    boxes = [text.get_window_extent() for text in texts]
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for box in boxes)
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


def test_the_command_draws_the_same_chart(cli, tmp_path):
    assert cli("fresnel", "1.5", "1", "--layer", "0.056-4.28j:50nm", "--wavelength", "633nm")[0] == 0
    width, height = drawn(waves.stack(1.5, SILVER, 1, ANGLES)).get_size_inches()
    with Image.open(tmp_path / "fresnel.png") as image:
        assert image.width / image.height == approx(width / height, rel=0.01)
