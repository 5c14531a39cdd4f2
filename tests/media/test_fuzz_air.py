"""Whatever the readers of ascents and densities are given, the only outcomes are a result or a SceneError."""

import contextlib
import re
import tempfile
import warnings
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from media.test_ascents import DUCTED, LAYOUTS, PLAIN, csv
from media.test_density import IRI, WEB_FORM

import raytrace as rt

pytestmark = pytest.mark.slow

NUMBERS = ["", "0", "-1", "7", "99", "999", "9999", "99999", "-8888", "1e29", "1e-320", "nan", "9" * 5000, "1.2.3", "٣"]
WORDS = [*NUMBERS, *",;#%'-:/\n\t ", "%RAW%", "%END%", "<pre>", "km", "M", "N"]
ASCENTS = [layout(DUCTED[:3]) + layout(PLAIN[:2], 2) * twice for layout in LAYOUTS for twice in (0, 1)]
ASCENTS += [csv([(0, 339), (250, 368), (300, 319)], f"height (m),{name}\n") for name in "MN"]
SKIES = [IRI, WEB_FORM, "f (MHz),fp (MHz),h' (km),h (km)\n1,2,210,203\n2,6,290,234\n3,4,400,300\n"]


@st.composite
def damaged(draw, samples):
    tokens = re.findall(r"-?[\d.]+|\w+| +|.", draw(st.sampled_from(samples)), re.DOTALL)
    numbers = [place for place, token in enumerate(tokens) if token[-1].isdigit()]
    for _ in range(draw(st.integers(1, 4))):
        if draw(st.integers(0, 3)):
            tokens[draw(st.sampled_from(numbers))] = draw(st.sampled_from(NUMBERS))
        else:
            tokens[draw(st.integers(0, len(tokens) - 1))] = draw(st.sampled_from(WORDS + tokens) | st.text(max_size=3))
    return "".join(tokens).encode()


@pytest.mark.parametrize("kind", ["air", "sky"])
@settings(max_examples=250)
@given(data=st.data())
def test_a_damaged_file(kind, data):
    with tempfile.TemporaryDirectory() as folder, contextlib.suppress(rt.SceneError), warnings.catch_warnings():
        warnings.simplefilter("ignore", rt.TraceWarning)
        path = Path(folder, "table.txt")
        path.write_bytes(data.draw(damaged(ASCENTS if kind == "air" else SKIES)))
        choice = data.draw(st.sampled_from([None, 1, 2, "2020-03-01 12Z"]))
        medium = rt.Atmosphere.from_sounding(path, ascent=choice) if kind == "air" else rt.Ionosphere.from_file(path)
        assert abs(medium.index(z=1e6, frequency=1e9)) >= 0
