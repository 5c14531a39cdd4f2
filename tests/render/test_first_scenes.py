"""What the picture and the report say of scenes that a teacher writes first."""

import json
from pathlib import Path

import numpy as np
import pytest
from known import asin, reflectance, sin
from pytest import approx

import raytrace as rt
from raytrace.units import mm

pytestmark = pytest.mark.slow


def words(ax):
    return [text.get_text() for text in ax.texts]


@pytest.mark.parametrize("length", [80 * mm, 100 * mm])
def test_light_from_the_far_end_of_a_pipe_is_transmitted_however_often_it_bounced(length):
    rod = rt.Scene([rt.Region(rt.Box(0, -5 * mm, length, 5 * mm), 1.49), rt.Ray((-10 * mm, -7 * mm), 35)])
    panel = rt.plot(rt.trace(rod)).axes[1]
    face = reflectance(1, 1.49, 35)[0]
    assert [label.get_text() for label in panel.get_yticklabels()] == ["emitted", "transmitted", "reflected"]
    assert panel.containers[0][1].get_width() == approx(50 * (1 - face) / (1 + face), abs=0.01)


def test_an_arc_beyond_a_thin_wall_has_the_angle_of_the_ray_that_it_touches():
    tank = [rt.Region(rt.Box(0, 0, 0.4, 0.3), 1.52), rt.Region(rt.Box(0.01, 0.01, 0.39, 0.3), 1.333)]
    drawn = words(rt.plot(rt.trace(rt.Scene([*tank, rt.Ray((-0.1, 0.05), 35)]))).axes[0])
    assert f"{asin(sin(35) / 1.333):.1f}°" in drawn and f"{asin(sin(35) / 1.52):.1f}°" not in drawn


def test_a_blurred_image_is_given_with_the_lens_equations(cli):
    lens = rt.Region(rt.Lens((0, 0), (60 * mm, -60 * mm), 10 * mm, 40 * mm), 1.5)
    scene = rt.Scene([lens, rt.Fan((-120 * mm, 0), (-7, 7), 9)])
    inside = 1.5 / (0.5 / 60 - 1 / 115) - 10  # face by face, in mm
    known = 5 + 1 / (0.5 / 60 + 1.5 / inside)
    (text,) = words(rt.plot(rt.trace(scene)).axes[0])
    assert text.startswith("best real image") and text.endswith(f"paraxial: x = {known:.0f} mm")
    rt.save(scene, "lens.toml")
    (focus,) = json.loads(cli("run", "lens.toml", "--json")[1])["foci"]
    assert focus["paraxial"] == approx([known * mm, 0], abs=1e-6)


def test_a_sweep_of_one_face_gives_its_reflectance(cli):
    assert cli("sweep", "snell_law", "--vary", "incidence=20,70", "-o", "sweep.csv")[0] == 0
    table = np.genfromtxt(Path("sweep.csv"), delimiter=",", names=True, encoding="utf-8-sig")
    assert 2 * table["reflected_TM"] == approx([reflectance(1, 1.5, angle)[1] for angle in (20, 70)])
