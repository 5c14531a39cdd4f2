"""Saving, opening and exporting, and Python scenes."""

import json

import pytest
from driving import PRISM

import raytrace as rt

PLATE = '''"""A plate."""
import raytrace as rt
from raytrace.units import mm, nm

ranges = {"wavelength": (400 * nm, 700 * nm)}


def scene(thickness=2 * mm, wavelength=500 * nm, count=3, lossy=False):
    plate = rt.Region(rt.Box(0, -5 * mm, thickness, 5 * mm), rt.Material(1.5, k=1e-6 * lossy))
    return rt.Scene([plate, rt.Beam((-5 * mm, 0), 0, 2 * mm, count, wavelength=wavelength)])


def checks(result):
    return [rt.Check("all escapes", result.ledger.escaped, 1, tolerance=1e-3)]
'''


def edited(table):
    bench = table(PRISM)
    bench.select(0), bench.set("medium", "1.6")
    return bench


def test_it_asks_before_it_replaces_a_file_that_changed_on_disk(table, tmp_path):
    bench, path = edited(table), tmp_path / "own.toml"
    path.write_text("# newer")
    assert "changed on disk" in bench.ask("save")["question"] and path.read_text() == "# newer"
    assert not bench.ask("save", confirmed=True)["dirty"] and path.read_text() == bench.text
    bench.set("medium", "1.7")
    assert "question" not in bench.ask("save") and "1.7" in path.read_text()


def test_it_asks_before_it_replaces_another_file_or_drops_edits(table, write):
    bench, other = edited(table), write("other.toml", "# mine")
    assert "already there" in bench.ask("save", name="other")["question"] and other.read_text() == "# mine"
    assert "not saved" in bench.ask("open", **{"from": "light"})["question"] and "1.6" in bench.text


def test_unsaved_edits_are_kept_when_it_ends(table, tmp_path, write):
    write("own.unsaved.toml", "# earlier")
    bench = edited(table)
    assert bench.session.close().read_text() == bench.text
    assert [(tmp_path / name).read_text() for name in ("own.toml", "own.unsaved.toml")] == [PRISM, "# earlier"]


def test_a_request_that_comes_again_is_not_carried_out_again(table):
    bench = table(PRISM)
    bench.select(0)
    assert len(bench.ask("copy", number=7)["objects"]) == len(bench.ask("copy", number=7)["objects"]) == 5


def test_a_ray_optics_scene_opens_as_toml_that_traces_alike(table, write, tmp_path):
    beam = {"type": "SingleRay", "p1": {"x": 0, "y": 0}, "p2": {"x": 10, "y": 1}}
    disk = {"type": "CircleGlass", "p1": {"x": 100, "y": 0}, "p2": {"x": 130, "y": 0}, "refIndex": 1.5}
    text = json.dumps({"version": 5, "objs": [beam, disk]})
    bench = table()
    assert bench.ask("open", name="theirs.json", text=text, **{"from": "upload"})["name"] == "theirs.toml"
    bench.ask("save")
    ours, theirs = (rt.trace(rt.load(path)).escaped for path in (tmp_path / "theirs.toml", write("t.json", text)))
    assert len(ours) > 1 and ours.angle == pytest.approx(theirs.angle)


@pytest.mark.parametrize("text", ["[[region", "format = 99", "[[regoin]]", "region = 3\n[[region]]"])
def test_a_file_that_cannot_be_opened_leaves_the_scene_as_it_was(table, text):
    bench = table(PRISM)
    assert "bad.toml" in bench.ask("open", name="bad.toml", text=text, **{"from": "upload"})["refusal"]
    assert bench.text == PRISM


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "sign"), [("png", b"\x89PNG"), ("svg", b"<svg"), ("csv", b"screen")])
def test_exports(table, kind, sign):
    bench = table(PRISM)
    bench.ask("export", kind=kind)
    bench.wait(lambda: bench.told)
    assert bench.told[0]["name"] == f"own.{kind}" and sign in bench.told[0]["body"]


def test_a_python_scene_has_sliders_in_readable_units_and_its_checks(table, write):
    bench = table(write("plate.py", PLATE))
    bench.display.warm_up.is_done = True
    sliders = {slider["name"]: slider for slider in bench.frame["script"]["sliders"]}
    assert [sliders["wavelength"][key] for key in ("value", "unit", "low")] == ["500", "nm", 400]
    assert (sliders["thickness"]["unit"], sliders["count"]["step"], sliders["lossy"]["widget"]) == ("mm", 1, "flag")
    bench.ask("slide", name="thickness", text="2.5"), bench.ask("parameter", name="wavelength", text="0.6 um")
    assert bench.scene.objects[0].shape.xmax == 0.0025 and bench.scene.objects[1].wavelength == pytest.approx(6e-7)
    assert bench.settled()["script"]["checks"][0]["ok"]
    bench.ask("parameter", name="lossy", text="true")
    assert not bench.settled()["script"]["checks"][0]["ok"]
    assert bench.ask("parameter", name="count", text="0")["stale"] and "count" in bench.frame["faults"][0]["text"]


def test_a_range_may_state_a_unit_that_the_name_would_hide(table, write):
    bench = table(write("plate.py", PLATE.replace("ranges = {", 'ranges = {"thickness": (0, 1, "radii"), ')))
    assert [bench.frame["script"]["sliders"][0][key] for key in ("value", "unit")] == ["0.002", "radii"]
    assert "radii" in bench.ask("parameter", name="thickness", text="3 mm")["refusal"]
    assert bench.ask("parameter", name="thickness", text="0.5 radii")["script"]["sliders"][0]["value"] == "0.5"


def test_a_python_scene_is_drawn_on_only_as_a_copy(table, write, tmp_path):
    bench = table(path := write("plate.py", PLATE))
    assert "Edit a copy" in bench.ask("delete")["refusal"]
    bench.ask("open", **{"from": "copy"}), bench.ask("save")
    assert rt.load(tmp_path / "plate.toml") == rt.load(path) and path.read_text() == PLATE


def test_a_file_that_changes_on_disk_is_mentioned(table, write):
    write("glass.csv", "wavelength (um),n\n0.4,1.7\n0.7,1.7\n")
    bench, script = table(PRISM.replace("1.5", "'glass.csv'")), table(write("plate.py", PLATE))
    assert not bench.ask("save")["warnings"] and not script.frame["warnings"]
    write("glass.csv", "wavelength (um),n\n0.4,1.25\n0.7,1.25\n"), write("own.toml", ""), write("plate.py", "")
    said = bench.ask("view")["warnings"] + script.ask("view")["warnings"]
    assert [text.partition(" has changed on disk")[0] for text in said] == ["glass.csv", "own.toml", "plate.py"]
