"""Whether the direct ray has the room that a wave needs: 0.6 of the radius of its first Fresnel zone."""

from typing import NamedTuple

import numpy as np
import scipy
import shapely

from .._constants import C
from ..engine import Rays, Role, Row, stored
from ..errors import warn
from ..geometry.earth import from_plane, to_plane
from ..geometry.edges import curvature_at, distance_along, normal_at, point_at
from ..media.air import Atmosphere
from ..media.base import index_at
from ..media.uniform import ABSORBER, Opaque
from ..scene.scene import media_of
from ..scene.sources import stokes_of
from .aiming import Search
from .outlines import Outlines

CLEAR = 0.6  # Fresnel radii
STEEP = 1.2  # the grazing angle, in units of (2κ/k)^⅓, above which two rays are within 1 dB of Fock's series
SLIGHT = 0.12  # a field of this share of the rays' changes the loss by 1 dB
SKY = 50e3  # a ray that gets so high in a graded medium other than air is an ionospheric one
CURE = 'method="wave"'

# The shares of a path at which to look for the nearest boundary. The zone narrows toward each end.
_HALF = np.r_[0, np.geomspace(1e-6, 0.02, 40), np.linspace(0.025, 0.5, 96)]
STATIONS = np.r_[_HALF, 1 - _HALF[-2::-1]]


class Passing(NamedTuple):
    """The place on a boundary that is deepest in the zone."""

    radii: float
    radius: float  # of the zone there, in metres
    place: complex  # x + jz
    piece: int


class Zone:
    """The Fresnel zone of a path, with the boundaries around it. Places are x + jz."""

    def __init__(self, search: Search, path: np.ndarray, regions: np.ndarray) -> None:
        self.search, self.path, self.wavelength = search, path, C / search.frequencies[0]
        self.outlines = Outlines(search.tracer.world, regions, search.frequencies[0])
        self.pieces, self.line = self.outlines.pieces, shapely.linestrings(path.real, path.imag)
        self.lengths = np.r_[0, np.cumsum(abs(np.diff(path)))]
        self.lines = shapely.linestrings(self.outlines.lines)
        self.ends = self.outlines.lines @ np.array([1, 1j])
        # `feet` are the pieces on which each antenna stands. A detector among them is the antenna, and no obstacle.
        self.feet = [self._under(end) for end in path[[0, -1]]]
        self.real = ~(self._detectors() & (self.feet[0] | self.feet[1]))
        shapely.prepare(self.line)

    def _under(self, place: complex) -> np.ndarray:
        u, aside = distance_along(self.pieces, place.real, place.imag)
        return np.hypot(aside, u - np.clip(u, self.pieces.low, self.pieces.high)) < 1e-3 * self.wavelength

    def _detectors(self) -> np.ndarray:
        world, covered = self.search.tracer.world, self.outlines.covered
        found = np.zeros(len(covered), bool)
        found[covered] = world.elements["role"][world.map.surfaces[self.pieces.first_surface[covered]]] == Role.DETECTS
        return found

    def _unseen(self, piece: int, place: complex) -> bool:
        """Whether a piece only parts two media that are alike there."""
        media, row = media_of(self.search.tracer.world.scene), self.pieces[piece]
        sides = media[row.left], media[row.right]
        if self.outlines.covered[piece] or row.films or any(isinstance(side, Opaque) for side in sides):
            return False
        where = np.array([place.real]), np.array([place.imag]), self.search.frequencies, self.search.curvature
        step = abs(index_at(sides[0], *where) - index_at(sides[1], *where))
        return bool(np.all(step * self.lengths[-1] < self.wavelength / 20))

    def _like(self, piece: int) -> np.ndarray:
        """The pieces that have the same things on their two sides as this one."""
        kinds = self.search.tracer.world.fills["material"]
        sides = np.sort([kinds[self.pieces.left], kinds[self.pieces.right]], axis=0)
        return (sides == sides[:, [piece]]).all(axis=0) & (self.outlines.covered == self.outlines.covered[piece])

    def _measured(self, places: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """How far along the path each place is, how far to its left, and that in Fresnel radii."""
        along = shapely.line_locate_point(self.line, shapely.points(places.real, places.imag))
        leg = np.clip(np.searchsorted(self.lengths, along), 1, len(self.path) - 1) - 1
        local = (places - self.path[leg]) * np.exp(-1j * np.angle(self.path[leg + 1] - self.path[leg]))
        along, whole = self.lengths[leg] + local.real, self.lengths[-1]
        detour = np.hypot(along, local.imag) + np.hypot(whole - along, local.imag) - whole
        return along, local.imag, np.sqrt(np.maximum(2 * detour / self.wavelength, 0))

    def _facing(self, among: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The places on these pieces that are nearest to each station of the path, and their pieces."""
        rows = np.flatnonzero(among[self.outlines.piece])
        stations = np.interp(STATIONS * self.lengths[-1], self.lengths, self.path)
        station, line = shapely.STRtree(self.lines[rows]).query_nearest(shapely.points(stations.real, stations.imag))
        piece = self.outlines.piece[rows[line]]
        edges = self.pieces[piece]
        u = distance_along(edges, stations.real[station], stations.imag[station])[0]
        x, z = point_at(edges, np.clip(u, edges.low, edges.high))
        return x + 1j * z, piece

    def _corners(self, among: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        rows = among[self.outlines.piece]
        return self.ends[rows].ravel(), np.repeat(self.outlines.piece[rows], 2)

    def _free_ends(self, among: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The vertices at which these pieces meet no other of them."""
        rows, edges = np.tile(np.flatnonzero(among), 2), self.pieces[among]
        vertex, places = np.r_[edges.start, edges.end], np.r_[edges.start_x, edges.end_x] + 0j
        free = np.bincount(vertex)[vertex] == 1
        return (places + 1j * np.r_[edges.start_z, edges.end_z])[free], rows[free]

    def tightest(self, among: np.ndarray, ground: np.ndarray | None = None) -> Passing | None:
        """The worst place on these pieces, if it is not clear. Of the pieces of `ground`, only the ends count."""
        ground = np.zeros_like(among) if ground is None else ground
        media, radius = media_of(self.search.tracer.world.scene), np.sqrt(self.wavelength * self.lengths[-1]) / 2
        near = np.zeros_like(among)
        near[self.outlines.piece[shapely.dwithin(self.line, self.lines, CLEAR * radius + self.wavelength)]] = True
        among = among & near & ~ground
        found = self._facing(among), self._corners(among), self._free_ends(ground)
        places, piece = (np.concatenate(column) for column in zip(*found))
        along, left, radii = self._measured(places)
        absorbs = np.array([medium == ABSORBER for medium in media])
        for foot, end in zip(self.feet, self.path[[0, -1]]):  # an antenna may stand on a ground that has no echo
            idle = foot & (absorbs[self.pieces.left] | absorbs[self.pieces.right])
            radii[idle[piece] & (abs(places - end) < 50 * self.wavelength)] = np.inf
        while len(radii) and radii[at := radii.argmin()] < CLEAR:
            if not self._unseen(piece[at], places[at]):
                radius = np.sqrt(self.wavelength * max(along[at] * (1 - along[at] / self.lengths[-1]), self.wavelength))
                return Passing(radii[at], radius, places[at], piece[at])
            return self.tightest(among & ~self._like(piece[at]), ground & ~self._like(piece[at]))
        return None

    def crossed(self) -> tuple[np.ndarray, Passing | None]:
        """The pieces of the objects that the path goes through, and the edge by which a wave must pass the worst."""
        inner = np.r_[self.path[0] + 1e-3 * (self.path[1] - self.path[0]), self.path[1:-1]]
        inner = np.r_[inner, self.path[-1] + 1e-3 * (self.path[-2] - self.path[-1])]
        cut, through = np.zeros(len(self.pieces), bool), np.zeros(len(self.pieces), bool)
        line = shapely.linestrings(inner.real, inner.imag)
        shapely.prepare(line)
        cut[self.outlines.piece[shapely.intersects(line, self.lines)]] = True
        cut &= self.real & ~self.feet[0] & ~self.feet[1]
        if not cut.any():
            return through, None
        size, edges = len(self.search.tracer.world.map.vertices), []
        links = scipy.sparse.coo_array((np.ones(len(cut)), (self.pieces.start, self.pieces.end)), (size, size))
        body = scipy.sparse.csgraph.connected_components(links, directed=False)[1][self.pieces.start]
        for number in np.unique(body[cut]):
            own = body == number
            through |= own
            places, piece = (np.concatenate(column) for column in zip(self._facing(own), self._corners(own)))
            along, left, radii = self._measured(places)
            counts = cut[piece] | ((along >= 0) & (along <= self.lengths[-1]))
            # The wave goes by on the side on which the object reaches less far.
            at = min(((radii * (counts & (side * left >= 0))).argmax() for side in (1, -1)), key=radii.__getitem__)
            if not self._unseen(piece[at], places[at]):
                edges.append(Passing(radii[at], abs(left[at]) / max(radii[at], 1e-9), places[at], piece[at]))
        return through, max(edges, key=lambda edge: edge.radii, default=None)

    def plane_of(self, bounce: complex) -> tuple[np.ndarray, float]:
        """The pieces that make one even ground with that at a place, and its curvature there."""
        u, aside = distance_along(self.pieces, bounce.real, bounce.imag)
        at = int(np.hypot(aside, u - np.clip(u, self.pieces.low, self.pieces.high)).argmin())
        edge = self.pieces[at]
        if edge.uu:
            return self.pieces.face == edge.face, abs(float(curvature_at(edge, u[at])))
        normal = complex(*normal_at(edge, u[at]))

        def height(x: np.ndarray, z: np.ndarray) -> np.ndarray:
            return abs(((x + 1j * z - bounce) / normal).real)

        slack, pieces = 0.02 * height(self.path.real, self.path.imag)[[0, -1]].min(), self.pieces
        even = np.maximum(height(pieces.start_x, pieces.start_z), height(pieces.end_x, pieces.end_z)) <= slack
        return (even & (pieces.uu == 0) & self._like(at)) | (np.arange(len(even)) == at), 0.0


def smooth_way(way: Rays, curvature: float) -> np.ndarray:
    """Places along a ray, close enough to be joined by straight lines."""
    way = way[np.diff(way.length, prepend=-np.inf) > 1e-12 * way.length[-1]]
    places, heading = way.x + 1j * way.z, np.radians(way.angle)
    slopes = np.cos(heading) / (1 + curvature * way.z) + 1j * np.sin(heading)
    lengths = np.union1d(way.length[:: len(way) // 300 + 1], np.linspace(0, way.length[-1], 201))
    if way.transmissions[-1] or len(way) < 2:  # a spline would round the corners
        return np.interp(lengths, way.length, places)
    return scipy.interpolate.CubicHermiteSpline(way.length, places, slopes)(lengths)


def _chord(search: Search) -> np.ndarray:
    """Places along the straight line from the source to the target."""
    x, z = np.transpose([search.fan.origin, search.target])
    across, up = (np.linspace(first, last, 201) for first, last in to_plane(search.curvature, x - x[0], z))
    run, height = from_plane(search.curvature, across, up) if search.curvature else (across, up)
    return x[0] + run + 1j * height


def _surface_wave(search: Search, direct: Rays, bounced: Rays, sine: float) -> float:
    """The dB by which Norton's surface wave changes the sum of two rays over a plane (Proc. IRE 25, 1937)."""
    k, s1 = 2 * np.pi * search.frequencies[0] / C, stokes_of(search.fan.polarization, "Fan")[0]
    gamma = np.diagonal(bounced.jones[0]) / np.diagonal(direct.jones[0])  # (sin ψ − δ)/(sin ψ + δ), for TE and TM
    root = np.sqrt(-0.5j * k * bounced.length[0]) * 2 * sine / np.where(abs(1 + gamma) < 1e-9, 1e-9, 1 + gamma)
    lag = direct.length[0] / bounced.length[0] * np.exp(-1j * k * (bounced.optical_path - direct.optical_path))
    wave = gamma + (1 - gamma) * (1 - 1j * np.sqrt(np.pi) * root * scipy.special.wofz(-root))
    with_it, without = (np.array([1 + s1, 1 - s1]) @ abs(1 + g * lag) ** 2 + 1e-30 for g in (wave, gamma))
    return float(10 * np.log10(with_it / without))


def _at(place: complex) -> str:
    return f"({place.real:.6g}, {round(place.imag, 9) + 0:.4g})"


def _tight(zone: Zone, among: np.ndarray, direct: Rays, ways: list[Rays]) -> str | None:
    """What is wrong with the room around a direct ray, if anything is."""
    if not (worst := zone.tightest(among)):
        return None
    # Low antennas over an even ground are no fault, so long as the ray that it reflects accounts for it.
    for way in ways:
        if way.reflections[-1] != 1 or way.transmissions[-1] != direct.transmissions[-1]:
            continue
        hit = way[(stored(way, "kind") == Row.SEGMENT_END) & (way.reflections == 0)][-1:]
        ground, curvature = zone.plane_of(complex(hit.x[0], hit.z[0]))
        sine = abs(np.sin(np.radians(way[way.reflections == 1].angle[0] - hit.angle[0]) / 2))
        turns = np.diff(np.unwrap(np.radians(direct.angle)))[np.diff(direct.transmissions) == 0]
        curvature += abs(turns).sum() / direct.length[-1]
        if not ground[worst.piece] or sine < STEEP * np.cbrt(curvature * zone.wavelength / np.pi):
            continue
        if worst := zone.tightest(among, ground):
            break
        if not abs(change := _surface_wave(zone.search, direct[-1:], way[-1:], sine)) > 1:
            return None
        return (
            "The ground is within the direct ray's first Fresnel zone, and carries a surface wave that rays leave "
            f"out. The true loss is about {abs(change):.1f} dB {'less' if change > 0 else 'more'}. Raise the "
            f"antennas to some wavelengths, or use {CURE}."
        )
    assert worst
    return (
        f"The direct ray clears the ground or an edge at {_at(worst.place)} by only {worst.radii:.2f} of a Fresnel "
        f"radius, which is {worst.radius:.3g} m there. Below {CLEAR} diffraction matters, and rays leave it out: the "
        f"loss may be wrong by several dB, or by tens near the horizon. Raise an antenna, or use {CURE}."
    )


def question_clearance(search: Search, ways: list[Rays], strength: float) -> None:
    """Warn if diffraction would change the sum of the rays along these ways, whose field is so much of free space's."""
    world = search.tracer.world
    aloft = [region for region in world.models if not isinstance(media_of(world.scene)[region], Atmosphere)]
    if not len(world.map.pieces) or search.target == search.fan.origin:
        return
    direct = [way for way in ways if not way.reflections[-1] and way.length[-1] > 0]
    sky = [bool(((way.z > SKY) & np.isin(stored(way, "region"), aloft)).any()) for way in ways]
    paths = [
        (way, smooth_way(way, search.curvature))
        for way, high in zip(ways, sky)
        if any(way is one for one in direct) and not high
    ]
    # Rays that the air bends back to the ground have no line of sight to be judged by.
    returned = any(((way.angle[:-1] > 0) & (way.angle[1:] < 0) & (np.diff(way.reflections) == 0)).any() for way in ways)
    if not direct and not any(sky) and not (returned and world.models):
        paths = [(ways[0][:1], _chord(search))]
    for way, path in paths:
        zone = Zone(search, path, np.unique(stored(way, "region")))
        through, edge = zone.crossed()
        # A knife edge so many radii over the line of sight passes this share of the field.
        if edge and (share := min(0.5, 1 / (2 * np.pi * max(edge.radii, 1e-9)))) > SLIGHT * strength:
            return warn(
                f"The direct path is obstructed, {edge.radii:.2g} Fresnel radii from the edge at {_at(edge.place)}. "
                f"Rays leave out the wave that is diffracted there, which may be only {-20 * np.log10(share):.0f} dB "
                f"below free space. Raise an antenna, or use {CURE}."
            )
        if direct and (message := _tight(zone, zone.real & ~through, way, ways)):
            return warn(message)
