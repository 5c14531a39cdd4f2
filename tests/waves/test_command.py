"""`raytrace fresnel`."""

import pytest


@pytest.mark.parametrize(
    "words", ["1 water --angle 30", "1 1.5 --layer water:1um", "1 1.5 --wavelength 1um --frequency 1GHz"]
)
def test_the_command_names_its_own_options(cli, words):
    status, _, errors = cli("fresnel", *words.split())
    assert status == 2
    assert "--wavelength" in errors and "--frequency" in errors and "wavelength=" not in errors
