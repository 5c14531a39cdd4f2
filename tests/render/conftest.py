import numpy as np
import pytest
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.text import Text

import raytrace as rt


class Drawn:
    """A figure from `plot`, read back from its artists and pixels. Places are x + jz, in metres."""

    def __init__(self, figure):
        self.figure, (self.ax, *self.panels) = figure, figure.axes
        self.to_metres = (rt.scene_transform(self.ax) - self.ax.transData).inverted()

    def places(self, points):
        return self.to_metres.transform(np.asarray(points, float)) @ (1, 1j)

    def strokes(self, zorders):
        """The places, colour, opacity and dashing of each line of the collections at these heights."""
        return [
            (self.places(line), tuple(colour[:3]), colour[3], lines.get_linestyle()[0][1] is not None)
            for lines in self.ax.collections
            if isinstance(lines, LineCollection) and lines.zorder in zorders
            for line, colour in zip(lines.get_segments(), np.resize(lines.get_colors(), (len(lines.get_paths()), 4)))
        ]

    @property
    def rays(self):
        assert (found := self.strokes((3, 3.1))), "no ray is drawn"
        return found

    @property
    def fronts(self):
        return np.array([places for places, *_ in self.strokes((3.6,))])

    def ray(self, start, heading):
        """The one line that leaves a place in a direction, in degrees."""
        way = np.exp(1j * np.radians(heading))
        (found,) = (
            ray
            for ray in self.rays
            if abs(ray[0][0] - start) < 1e-7 and abs(np.angle((ray[0][1] - ray[0][0]) / way)) < 1e-6
        )
        return found

    def symbols(self, marker):
        """The place of each, and whether it is filled with its own colour."""
        return [
            (self.places(line.get_xydata())[0], line.get_markerfacecolor() == line.get_color())
            for line in self.ax.lines
            if line.get_marker() == marker
        ]

    @property
    def window(self):
        return self.places(self.ax.viewLim.get_points())

    def holds(self, place):
        low, high = self.window
        return low.real < place.real < high.real and low.imag < place.imag < high.imag

    @property
    def texts(self):
        return [text.get_text() for text in self.ax.texts]

    @property
    def legend(self):
        return [text.get_text() for text in self.ax.get_legend().findobj(Text) if text.get_text()]

    def pixels(self, place):
        """The colours of the few round a place."""
        self.figure.canvas.draw()
        image = np.asarray(self.figure.canvas.buffer_rgba())[::-1, :, :3] / 255
        x, y = rt.scene_transform(self.ax).transform((place.real, place.imag)).astype(int)
        return image[y - 2 : y + 3, x - 2 : x + 3].reshape(-1, 3)

    def shows(self, colour, place):
        return abs(self.pixels(place) - to_rgb(colour)).max(axis=1).min() < 0.12


@pytest.fixture
def drawn():
    def draw(objects, *, engine="scipy", **options):
        scene = objects if isinstance(objects, rt.Scene) else rt.Scene(objects)
        return Drawn(rt.plot(rt.trace(scene, engine=engine, min_power=1e-4), **options))

    return draw
