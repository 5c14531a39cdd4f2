"""A misspelt keyword is named, with the right one."""

import dataclasses
import inspect
import pickle

import pytest

import raytrace as rt

CLASSES = [item for item in vars(rt).values() if isinstance(item, type) and dataclasses.is_dataclass(item)]
MISSPELT = {
    "Disk.*`centre`.*`center`": lambda: rt.Disk(centre=(0, 0), radius=1),
    "Ray.*`wavelenght`.*`wavelength`": lambda: rt.Ray((0, 0), 0, wavelenght=5e-7),
    "Mirror.*`nmae`.*`name`": lambda: rt.Mirror([(0, 0), (1, 1)], nmae="m"),
    "muf.*`earth_raduis`.*`earth_radius`": lambda: rt.radio.muf(None, 1e6, earth_raduis=None),
    "index.*`freq`.*`frequency`": lambda: rt.Water().index(freq=1e9),
    "from_file.*`q`.*from: path, collision_frequency": lambda: rt.Ionosphere.from_file(q=1),
}


@pytest.mark.parametrize("named", MISSPELT)
def test_the_error_is_of_both_kinds_and_offers_the_right_word(named):
    with pytest.raises(rt.SceneError, match=named) as caught:
        MISSPELT[named]()
    assert isinstance(caught.value, TypeError)


@pytest.mark.parametrize("cls", CLASSES, ids=lambda cls: cls.__name__)
def test_every_class_checks_its_keywords_and_shows_its_own_signature(cls):
    with pytest.raises(rt.SceneError, match=f"{cls.__name__}.*`nonsense`"):
        cls(nonsense=1)
    assert set(inspect.signature(cls).parameters) == {field.name for field in dataclasses.fields(cls)}


def test_checked_things_can_go_to_another_process():
    for thing in (rt.radio.muf, rt.Mirror([(0, 0), (1, 1)]), rt.Ionosphere.from_file):
        assert pickle.loads(pickle.dumps(thing)) == thing


def test_a_warning_from_a_constructor_points_at_the_line_that_called_it():
    with pytest.warns(rt.TraceWarning) as caught:
        rt.Water(temperature=60)
    assert caught[0].filename == __file__
