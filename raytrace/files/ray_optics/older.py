"""Files of versions 1 and 2, which the simulator wrote until May 2024. They differ from version 5 only in names."""

from typing import Any

from ..._inputs import shown
from ...errors import SceneError
from .entries import Entry

# Each type's present name, and that of its one parameter `p`.
_TYPES = {
    "laser": ("SingleRay", "brightness"),
    "parallel": ("Beam", "brightness"),
    "radiant": ("PointSource", "brightness"),
    "led": ("AngleSource", "emisAngle"),
    "halfplane": ("PlaneGlass", "refIndex"),
    "circlelens": ("CircleGlass", "refIndex"),
    "refractor": ("Glass", "refIndex"),
    "sphericallens": ("SphericalLens", "refIndex"),
    "grin_refractor": ("GrinGlass", "p"),
    "grin_circlelens": ("CircleGrinGlass", "p"),
    "lens": ("IdealLens", "focalLength"),
    "idealmirror": ("IdealMirror", "focalLength"),
    "beamsplitter": ("BeamSplitter", "transRatio"),
    "mirror": ("Mirror", "p"),
    "arcmirror": ("ArcMirror", "p"),
    "parabolicmirror": ("ParabolicMirror", "p"),
    "blackline": ("Blocker", "p"),
    "blackcircle": ("CircleBlocker", "p"),
    "aperture": ("Aperture", "p"),
    "power": ("Detector", "p"),
    "curvedglass": ("CustomGlass", "refIndex"),
    "curvedmirror": ("CustomMirror", "eqn"),
    "diffractiongrating": ("DiffractionGrating", "p"),
    "cropbox": ("CropBox", "p"),
    "text": ("TextLabel", "text"),
    "line": ("LineArrow", "p"),
    "ruler": ("Ruler", "p"),
    "protractor": ("Protractor", "p"),
    "drawing": ("Drawing", "p"),
    "handle": ("Handle", "p"),
}
_KEYS = {
    "divergence": "emisAngle",
    "cauchyCoeff": "cauchyB",
    "definedBy": "defBy",
    "tmp_params": "params",
    "p_tex": "refIndexFn",
    "line_density": "lineDensity",
    "slit_ratio": "slitRatio",
    "isDichroic": "filter",
    "isDichroicFilter": "invert",
}
_SETTINGS = {
    "rayDensity_light": "rayModeDensity",
    "rayDensity_images": "imageModeDensity",
    "colorMode": "simulateColors",  # version 5 has a colorMode too, which is another thing
}
_MODES = {"light": "rays", "extended_light": "extended"}


def _renamed(data: dict[str, Any], names: dict[str, str]) -> dict[str, Any]:
    kept = {key: item for key, item in data.items() if key not in names}
    return kept | {new: data[old] for old, new in names.items() if old in data}


def _object(data: dict[str, Any]) -> dict[str, Any]:
    if (old := str(data.get("type"))) not in _TYPES:
        return data
    kind, parameter = _TYPES[old]
    return _renamed(data, _KEYS | {"p": parameter}) | {"type": kind}


def in_version_5(data: Any) -> Entry:
    """The whole of a file of any version that is read."""
    version = None if isinstance(data, list) else Entry(data).data.get("version")
    if version is None:
        raise SceneError(
            "it has no version, so it is older than July 2014, or no scene of Ray Optics Simulation. Open and save it "
            "there, which converts it."
        )
    if str(version) in ("5", "5.0"):
        return Entry(data)
    if str(version) not in ("1", "2", "1.0", "2.0"):
        raise SceneError(
            f"its version is {shown.repr(version)}, and only versions 1, 2 and 5 are read. Save it from Ray Optics "
            "Simulation 5."
        )
    settings = _renamed(data, _SETTINGS) | {"objs": [_object(entry.data) for entry in Entry(data).entries("objs")]}
    mode = str(data.get("mode", "light"))
    return Entry(settings | {"mode": _MODES.get(mode, mode)})
