"""The options of a trace."""

from dataclasses import dataclass
from typing import Any

from ..._inputs import flag, number, shown, whole
from ...errors import SceneError, suggestion
from ..core.kinds import Keep

KEEP = {"totals": Keep.TOTALS, "hits": Keep.HITS, "all": Keep.ESCAPES}


@dataclass(frozen=True)
class Options:
    """The options of `trace`."""

    engine: str = "auto"
    min_power: float = 1e-6
    max_events: int = 100_000
    rtol: float = 1e-10
    keep: str = "all"
    beam_shift: bool = False
    workers: int | None = None

    @classmethod
    def checked(cls, **given: Any) -> "Options":
        for name in given:
            if name not in cls.__dataclass_fields__:
                raise SceneError(f"trace has no option `{name}`. {suggestion(name, cls.__dataclass_fields__)}")
        options = cls(**given)
        for name, choices in (("engine", ("auto", "scipy", "compiled")), ("keep", KEEP)):
            value = getattr(options, name)
            if not isinstance(value, str) or value not in choices:
                raise SceneError(f"{name} is {shown.repr(value)}. {suggestion(value, choices)}")
        return cls(
            options.engine,
            number(options.min_power, "min_power (a share of the launched ray)", 0, 1),
            whole(options.max_events, "max_events"),
            number(options.rtol, "rtol", 3e-14, 0.1),
            options.keep,
            flag(options.beam_shift, "beam_shift"),
            None if options.workers is None else whole(options.workers, "workers"),
        )
