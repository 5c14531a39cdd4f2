"""An answer is a plain frozen dataclass, though it knows its arguments."""

import copy
import dataclasses
import pickle

import pytest

from raytrace import waves
from raytrace.units import nm

FILM = [(1.38, 100 * nm)]


@pytest.mark.parametrize(
    "answer", [waves.fresnel(1, 1.5, 30), waves.stack(1, FILM, 1.5, 30), waves.fields(1, FILM, 1.5, 30, 0, "TE")]
)
def test_an_answer_shows_and_pickles_only_its_fields(answer):
    names = [field.name for field in dataclasses.fields(answer)]
    assert list(vars(answer)) == list(dataclasses.asdict(answer)) == names
    assert not any(name.startswith("_") for name in names)
    bare = type(answer)(**vars(answer))
    assert bare == answer
    assert pickle.dumps(answer) == pickle.dumps(bare)
    assert repr(pickle.loads(pickle.dumps(answer))) == repr(copy.deepcopy(answer)) == repr(bare) == repr(answer)
    with pytest.raises(dataclasses.FrozenInstanceError):
        answer.other = 1
