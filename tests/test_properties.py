from random import Random

import properties
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st


@pytest.mark.parametrize("law", properties.PROPERTIES + properties.ON_CURVES)
@settings(max_examples=30)
@given(random=st.randoms(use_true_random=True))
def test_a_law_holds_in_random_scenes(law, random):
    law(random)


@pytest.mark.parametrize("law", properties.PROPERTIES[:3])
@pytest.mark.parametrize("seed", [605, 730, 732, 877, 908, 960, 1050])
def test_scenes_that_once_broke_a_law(law, seed):
    law(Random(seed))


@pytest.mark.parametrize("seed", [4207, 9679])
def test_rays_that_once_strayed_while_running_along_a_face(seed):
    properties.no_ray_leaves_a_closed_mirror(Random(seed), rays=150, events=2000)
