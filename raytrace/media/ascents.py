"""Telling apart the ascents in a file, and picking the one that the user asks for."""

import bisect
import datetime
import itertools
import re
from collections.abc import Sequence
from typing import Any, Protocol, TypeVar

import numpy as np

from .._inputs import shown
from ..errors import SceneError
from .archives import stamp
from .levels import SLIP

Choice = int | str | datetime.date | None  # an ascent's number in its file, or its time, or its station

NOISE = 30.0  # metres, of a sonde's jitter
JUMP = 200.0  # no sonde sinks so far from one level to the next, and then climbs on
LAUNCH = datetime.timedelta(minutes=90)  # a balloon leaves within this of its nominal hour
LISTED = 8

_DAY = r"(?<![\d.])(\d{4})[-/](\d\d?)[-/](\d\d?)"
_IN_A_ROW = re.compile(_DAY + r"(?:[T ,;\t_]{1,3}(\d\d?):(\d\d))?")
_ASKED = re.compile(
    r"(?<!\w)(\d{4})[-/]?(\d\d)[-/]?(\d\d)(?:[T _/]*(\d\d?)(?::?(\d\d)(?::\d\d)?)?)? ?(?:Z|UTC?|\+00:00)?(?!\S)",
    re.IGNORECASE,
)


class Named(Protocol):
    @property
    def time(self) -> str: ...
    @property
    def station(self) -> str: ...
    @property
    def line(self) -> int: ...


Ascent = TypeVar("Ascent", bound=Named)


def time_in(line: str) -> str:
    """The time that a row or a title gives, or ""."""
    found = _IN_A_ROW.search(line)
    return stamp(*found.groups()) if found else ""


def _moment(time: str) -> datetime.datetime | None:
    try:
        return datetime.datetime.fromisoformat(time) if " " in time else None
    except ValueError:
        return None


def by_header(headers: np.ndarray, times: list[str], heights: np.ndarray) -> list[np.ndarray]:
    """The rows of each table. One that takes up where the last left off, under no other time, is its next page."""
    rows = np.arange(len(headers))
    cuts = []
    for one, other in itertools.pairwise(np.split(rows, np.flatnonzero(np.diff(headers)) + 1)):
        shared = min(heights[one].max(), heights[other].max()) - max(heights[one].min(), heights[other].min())
        if shared > NOISE or len({times[headers[one[0]]], times[headers[other[0]]]} - {""}) > 1:
            cuts.append(other[0])
    return np.split(rows, cuts)


def by_time(times: list[str]) -> list[np.ndarray]:
    """The rows of each launch, where every row gives its time. An hour with no row ends a launch."""
    distinct = sorted(set(times))
    moments = [moment for time in distinct if (moment := _moment(time))]
    if len(moments) == len(distinct):
        gaps = [later - earlier >= datetime.timedelta(hours=1) for earlier, later in itertools.pairwise(moments)]
        launch = dict(zip(distinct, np.cumsum([0, *gaps])))
        launches = np.array([launch[time] for time in times])
        groups = np.split(np.argsort(launches, kind="stable"), np.cumsum(np.bincount(launches))[:-1])
        if np.median([len(group) for group in groups]) >= 2:
            return sorted(groups, key=lambda group: group[0])
    return [np.arange(len(times))]


def by_height(heights: np.ndarray) -> list[np.ndarray]:
    """The rows of each ascent, from its foot up. Another begins where the heights fall back and then rise again."""
    rows = np.arange(len(heights))
    steps, top, span = np.sign(np.diff(heights)), int(heights.argmax()), np.ptp(heights)
    climbs_first = steps[:top].sum() > 1 and heights[top] - heights[0] > span / 4  # a descent may follow the burst
    falling = steps.sum() < 0 and not climbs_first
    z = (heights[::-1] if falling else heights).tolist()
    noise, starts = min(NOISE, span / 4), [0]
    bottom, peak, trough, foot = z[0], z[0], None, 0
    for i, here in enumerate(z[1:], 1):
        risen, drop = peak - bottom, z[i - 1] - here
        if trough is not None and here > z[trough] + noise:
            fall = peak - z[trough]
            foot = foot if z[foot - 1] - z[foot] > fall / 2 else trough
            near_the_ground = fall > 0.9 * risen or (risen < 2 * SLIP and fall > max(3 * NOISE, risen / 2))
            one_stray_row = i == foot + 1 and here >= peak and not near_the_ground
            if risen > noise and not one_stray_row:
                starts.append(foot)
                bottom, peak = z[trough], here
            trough = None
        elif trough is not None:
            trough = i if here < z[trough] else trough
            foot = i if drop > z[foot - 1] - z[foot] else foot
        elif drop > JUMP or peak - here > min(SLIP, max(risen / 2, noise)):
            trough = foot = i
        peak = max(peak, here)
    return np.split(rows[::-1], starts[1:])[::-1] if falling else np.split(rows, starts[1:])


def _wanted(choice: Any) -> tuple[str, str]:
    """The time and the station that a choice names. Either may be ""."""
    if isinstance(choice, datetime.datetime) and choice == choice:  # pandas' NaT is a datetime
        utc = choice.astimezone(datetime.UTC) if choice.tzinfo else choice
        return stamp(utc.year, utc.month, utc.day, utc.hour, utc.minute), ""
    text = str(choice)[:200]
    found = _ASKED.search(text)
    return (stamp(*found.groups()), _ASKED.sub("", text).strip()) if found else ("", text.strip())


def _matches(ascents: Sequence[Named], time: str, station: str) -> list[int]:
    words = set(station.lower().split())
    here = [i for i, ascent in enumerate(ascents) if not words or words <= set(ascent.station.lower().split())]
    exact = [i for i in here if ascents[i].time.startswith(time)]
    if exact or not (asked := _moment(time)):
        return exact
    launched = ((i, _moment(ascents[i].time)) for i in here)
    return [i for i, moment in launched if moment and moment.minute and abs(moment - asked) <= LAUNCH]


def _listing(ascents: Sequence[Named], some: Sequence[int]) -> str:
    def entry(i: int) -> str:
        name = " ".join(filter(None, (ascents[i].station, ascents[i].time)))
        return f"{i + 1}: {name}{' ' * bool(name)}(line {ascents[i].line})"

    if len(some) <= LISTED:
        return "; ".join(map(entry, some))
    return "; ".join([*map(entry, some[: LISTED // 2]), "…", *map(entry, some[-LISTED // 2 :])])


def pick(path: Any, ascents: Sequence[Ascent], choice: Choice) -> Ascent:
    """The ascent that was chosen, or the only one. A refusal says which there are."""
    count, some = len(ascents), list(range(len(ascents)))
    held = f"{count:,} ascent{'s' * (count > 1)}"
    if isinstance(choice, bool) or not isinstance(choice, Choice | np.integer | np.datetime64) or choice == "":
        raise SceneError(f'{path}: ascent is {shown.repr(choice)}. Give its number, or a time like "2020-01-31 12Z".')
    if choice is None:
        found, problem = some, f"it holds {held}"
    else:
        numbered = re.fullmatch(r"\s*[0-9]{1,7}\s*", str(choice)) and 1 <= int(str(choice)) <= count
        time, station = _wanted(choice)
        found = [int(str(choice)) - 1] if numbered else _matches(ascents, time, station) if time or station else []
        problem = f"of its {held}, {len(found) or 'none'} match{'es' * (not found)} {shown.repr(str(choice))}"
        if found:
            some = found
        elif time and count > LISTED:
            order = sorted(some, key=lambda i: ascents[i].time)
            place = bisect.bisect(order, time, key=lambda i: ascents[i].time)
            some = order[max(place - 2, 0) : place + 2]
            problem += f". They run from {ascents[order[0]].time} to {ascents[order[-1]].time}, and the nearest are"
    if len(found) == 1:
        return ascents[found[0]]
    time = ascents[some[0]].time
    example = f'"{time}"' if time and len(_matches(ascents, time, "")) == 1 else some[0] + 1
    cure = f"Pick one by its number or time, as in ascent={example}, or --ascent {example} on the command line."
    if count > 1 and not time:
        cure += " If they are all one ascent, sort its rows by height."
    raise SceneError(f"{path}: {problem}: {_listing(ascents, some)}. {cure}")
