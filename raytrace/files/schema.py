"""Scene objects as plain data, and back. A table's keys are its class's arguments."""

import dataclasses
import re
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from .._inputs import Value, shown
from ..errors import SceneError, suggestion
from ..geometry import curves, overlap, shapes
from ..media import air, fiber, graded, ionosphere, layers, measured, profile, uniform, water
from ..scene import objects, sources
from .materials import material, names_a_file
from .quantities import complex_number, quantity, written

TABLES: list[type] = [
    *(objects.Region, objects.Mirror, objects.Blocker, objects.Detector, objects.Polarizer, objects.Retarder),
    *(
        objects.IdealLens,
        objects.IdealMirror,
        objects.BeamSplitter,
        sources.Ray,
        sources.Fan,
        sources.Beam,
        objects.Eye,
    ),
]
INLINE: list[type] = [
    *(
        shapes.Box,
        shapes.Slab,
        shapes.Disk,
        shapes.Lens,
        shapes.Outline,
        overlap.Overlap,
        curves.Arc,
        curves.Conic,
    ),
    *(uniform.Material, uniform.Cauchy, uniform.Sellmeier, uniform.Drude, water.Water, measured.MeasuredMaterial),
    *(graded.Graded, profile.Profile, air.Atmosphere, air.Mirage, fiber.GradedFiber, ionosphere.Ionosphere),
    *(
        layers.LinearLayer,
        layers.ParabolicLayer,
        layers.QuasiParabolicLayer,
        layers.ChapmanLayer,
        layers.TabulatedLayer,
    ),
]
_SHAPELY = {"Polygon": ("shell", "holes"), "MultiPolygon": ("polygons",), "MultiLineString": ("lines",)}

_LENGTHS = """origin center position start via end vertex radius radii width thickness diameter focal_length xmin zmin
xmax zmax bottom top base peak_height half_thickness scale_height station_height heights scale bounds earth_radius depth
shape curve parts shapes shell holes polygons lines"""
_UNITS = {
    **dict.fromkeys(_LENGTHS.split(), "m"),
    **dict.fromkeys(["angle", "angles", "tilt", "axis", "retardance"], "degree"),
    **dict.fromkeys(["temperature", "ground_temperature", "air_temperature"], "degC"),
    **{"collision_frequency": "Hz", "sigma": "S/m", "power": "W", "density": "1/m**3", "salinity": "g/kg"},
}
_STATED = {"wavelength": "m", "band": "m", "frequency": "Hz", "critical_frequency": "Hz", "plasma_frequency": "Hz"}
_VERBATIM = {"name", "title", "model", "interpolation", "source", "transparent", "partial_reflection"}


def loose(name: str) -> str:
    """A key without its case, spaces and underscores."""
    return re.sub(r"[\s_-]", "", name.lower())


def table_name(cls: type) -> str:
    return re.sub("(?<=.)(?=[A-Z])", "_", cls.__name__).lower()


class BadKey(SceneError):
    """A fault that lies at one key of a table."""

    def __init__(self, message: str, key: str = "") -> None:
        super().__init__(message)
        self.key = key


def known_keys(table: dict[str, Any], names: Any) -> dict[str, Any]:
    """The table with its keys spelled as `names` spells them."""
    spellings, found = {loose(name): name for name in names}, {}
    for key, item in table.items():
        if loose(key) not in spellings:
            raise BadKey(f"there is no key {shown.repr(key)}. {suggestion(key, names)}", key)
        if spellings[loose(key)] in found:
            raise BadKey(f"the key {shown.repr(key)} is given twice. Keep one.", key)
        found[spellings[loose(key)]] = item
    return found


@dataclasses.dataclass(frozen=True)
class Reader:
    """Makes objects from data. `unit` is the size of a bare length, and files are looked for in `folder`."""

    unit: float = 1.0
    folder: Path = Path()

    def build(self, cls: type, table: dict[str, Any]) -> Any:
        fields = dataclasses.fields(cls)
        from_file = {
            air.Atmosphere: air.Atmosphere.from_sounding,
            ionosphere.Ionosphere: ionosphere.Ionosphere.from_file,
        }
        given = known_keys(table, [field.name for field in fields] + ["file"] * (cls in from_file))
        if "file" in given:
            path, rest = given.pop("file"), ["collision_frequency"] * (cls is ionosphere.Ionosphere)
            if not isinstance(path, str) or set(given) - set(rest):
                raise BadKey(
                    f"with file, give a path in quotes, and no other key{' but ' * len(rest)}{''.join(rest)}.",
                    "file",
                )
            return from_file[cls](self.folder / path, **self.arguments(cls, given))  # type: ignore[operator]
        if missing := [f.name for f in fields if f.default is dataclasses.MISSING and f.name not in given]:
            raise SceneError(f"{cls.__name__} needs {' and '.join(missing)}. Add {'them' if missing[1:] else 'it'}.")
        return cls(**self.arguments(cls, given))

    def arguments(self, cls: type | None, table: dict[str, Any]) -> dict[str, Any]:
        arguments = {}
        for key, item in table.items():
            try:
                arguments[key] = self._argument(cls, key, item)
            except SceneError as error:
                raise BadKey(str(error), key) from None
        return arguments

    def _argument(self, cls: type | None, key: str, item: Any) -> Any:
        if key in _VERBATIM:
            return item
        if key in ("medium", "ambient"):
            return self.medium(item)
        if key == "coating":
            if not isinstance(item, list) or not all(isinstance(pair, list) and len(pair) == 2 for pair in item):
                raise SceneError('coating must be a list of pairs, such as [[1.38, "100 nm"]].')
            return [(self.medium(medium), self._nested("thickness", thickness)) for medium, thickness in item]
        if cls is graded.Graded and key != "scale" and isinstance(item, str):
            graded.Graded(n2=item)  # so that an error quotes the formula as it was typed
            return item if self.unit == 1 else re.sub(r"\b[xz]\b", rf"(\g<0> / {self.unit!r})", item)
        if key == "polarization" and isinstance(item, str) and not re.match(r"\s*[-+.\d]", item):
            return item
        if key == "polarization" and not isinstance(item, list):
            return self._nested("angle", item)
        return self._nested(key, item, key == "polarization" or (cls is uniform.Material and key in ("n", "eps", "mu")))

    def _nested(self, key: str, item: Any, is_complex: bool = False) -> Any:
        if isinstance(item, list):
            return [self._nested(key, part, is_complex) for part in item]
        if isinstance(item, dict):
            return self.typed(item)
        try:
            if is_complex:
                return complex_number(item)
            if key in _STATED:
                return quantity(item, _STATED[key], None)
            return quantity(item, _UNITS.get(key, ""), self.unit if _UNITS.get(key) == "m" else 1.0)
        except SceneError as error:
            raise SceneError(f"{key} = {shown.repr(item)} {error}.") from None

    def typed(self, table: dict[str, Any], default: str | None = None) -> Any:
        """The object of an inline table."""
        kind = next((item for key, item in table.items() if loose(key) == "type"), default)
        rest = {key: item for key, item in table.items() if loose(key) != "type"}
        kinds = {cls.__name__: cls for cls in INLINE} | dict.fromkeys(_SHAPELY)
        name = next((name for name in kinds if isinstance(kind, str) and loose(name) == loose(kind)), None)
        if name is None:
            problem = "an inline table needs a type" if kind is None else f"there is no type {shown.repr(kind)}"
            raise SceneError(f"{problem}. {suggestion(kind, kinds)}")
        if cls := kinds[name]:
            return self.build(cls, rest)
        arguments = self.arguments(None, known_keys(rest, _SHAPELY[name]))
        try:
            with np.errstate(all="ignore"):
                return getattr(shapely, name)(**arguments)
        except Exception as error:
            raise SceneError(f"this {name} is malformed ({error}). Give lists of [x, z] points.") from None

    def medium(self, item: Any) -> Any:
        """From a number, a catalogue name, a file's name, or an inline table."""
        if isinstance(item, dict):
            return self.typed(item, "Material")
        if not isinstance(item, str) or re.fullmatch(r"[-+−\d\s.,eEij()]*\d[-+−\d\s.,eEij()]*", item[:200]):
            return self._nested("medium", item, is_complex=True)
        for opaque in (uniform.PEC, uniform.ABSORBER):
            if item.strip().upper() == opaque.name:
                return opaque
        return material(self.folder / item if "\0" not in item and names_a_file(item, self.folder) else item)


def as_data(item: Any, key: str = "") -> Any:
    """Numbers, texts, lists and dicts from which `Reader` makes the same thing."""
    if isinstance(item, uniform.Opaque):
        return item.name
    if isinstance(item, uniform.Material) and list(item._arguments()) == ["n"]:
        return as_data(item.n)
    if isinstance(item, Value):
        if type(item) not in INLINE + TABLES:
            raise SceneError(f"{type(item).__name__} is a class of your own, which a TOML file cannot hold.")
        return {"type": type(item).__name__} | {name: as_data(part, name) for name, part in item._arguments().items()}
    if isinstance(item, shapely.Polygon):
        return {
            "type": "Polygon",
            "shell": as_data(item.exterior),
            "holes": [as_data(ring) for ring in item.interiors],
        }
    if isinstance(item, shapely.LineString):
        return shapely.get_coordinates(item).tolist()
    if isinstance(item, shapely.Geometry):
        return {"type": item.geom_type, _SHAPELY[item.geom_type][0]: [as_data(part) for part in item.geoms]}
    if isinstance(item, np.ndarray | np.generic):
        return as_data(item.tolist(), key) if key in _STATED else item.tolist()
    if isinstance(item, tuple | list):
        return [as_data(part, key) for part in item]
    if callable(item):
        cure = "Use a number" if key == "collision_frequency" else "Write it as a formula string"
        raise SceneError(
            f"{key} is a Python function, which a TOML file cannot hold. {cure}, or keep the scene as .py."
        )
    if isinstance(item, complex):
        return f"{item.real!r} {'-' if item.imag < 0 else '+'} {abs(item.imag)!r}j" if item.imag else item.real
    return written(item, _STATED[key]) if key in _STATED else item
