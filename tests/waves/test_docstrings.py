"""`help()` is enough to use each call and each answer."""

import dataclasses
import doctest
import inspect
import re
import typing

import numpy as np
import pytest

import raytrace as rt
from raytrace import waves

CALLS = [getattr(waves, name) for name in waves.__all__]


@pytest.mark.parametrize("call", CALLS)
def test_help_names_every_parameter_and_field_and_its_examples_hold(call):
    hints, signature = typing.get_type_hints(call), inspect.signature(call)
    assert len(str(signature)) < 300 and "Any" not in str(signature)
    answers = [hints["return"]] if dataclasses.is_dataclass(hints["return"]) else []
    fields = [field.name for answer in answers for field in dataclasses.fields(answer)]
    for thing, names in [(call, [*signature.parameters, *fields]), *((answer, fields) for answer in answers)]:
        text = inspect.getdoc(thing)
        assert [name for name in names if not re.search(rf"\b{name}\b", text.partition("Examples")[0])] == []
        examples = doctest.DocTestParser().get_doctest(text, vars(rt.units) | {"rt": rt, "np": np}, "", None, 0)
        failed, tried = doctest.DocTestRunner().run(examples)
        assert tried and not failed
