"""Draw the docs' figures: `python docs/figures.py [FOLDER]`, by default into docs/figures.

The tutorial's are whatever its own code blocks save. The conventions' are diagrams.
"""

import contextlib
import io
import re
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.patches import Circle, Polygon
from PIL import Image

import raytrace as rt
from raytrace.render import style

DOCS = Path(__file__).resolve().parent
INK, FAINT, GLASS = "black", "0.45", "#d8e8f4"
RAY, MARK, TE, TM = style.RAY, style.MARK, style.TE["color"], style.TM["color"]
DASHED = {"color": FAINT, "linewidth": 0.9, "linestyle": (0, (4, 2))}
X, Y, Z = np.eye(3)

# A place on the page is a complex number, whose real part is to the right.


def heading(degrees):
    return np.exp(1j * np.radians(degrees))


def direction(angle, tilt=0.0):
    """The unit vector (x, y, z) of a ray."""
    angle, tilt = np.radians(angle), np.radians(tilt)
    return np.cos(tilt) * (np.cos(angle) * X + np.sin(angle) * Z) + np.sin(tilt) * Y


def side_on(vector):
    return vector[0] + 1j * vector[2]


def oblique(vector):
    """With y drawn receding, up and to the right."""
    return side_on(vector) + 0.75 * vector[1] * heading(50)


def line(ax, places, **look):
    ax.plot(np.real(places), np.imag(places), **look)


def write(ax, place, text, color=INK, size=12):
    ax.text(place.real, place.imag, text, color=color, size=size, ha="center", va="center")


def arrow(ax, start, end, color=INK, width=1.2):
    look = {"arrowstyle": "-|>", "color": color, "linewidth": width, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 14}
    ax.annotate("", (end.real, end.imag), (start.real, start.imag), arrowprops=look)


def curved_arrow(ax, places, color=MARK):
    line(ax, places[:-2], color=color, linewidth=1.2)
    arrow(ax, places[-5], places[-1], color)


def into_page(ax, place, color=INK, radius=0.055):
    ax.add_patch(Circle((place.real, place.imag), radius, facecolor="white", edgecolor=color, linewidth=1.4, zorder=5))
    for way in heading(45), heading(135):
        line(ax, place + 0.9 * radius * way * np.array([-1, 1]), color=color, linewidth=1.4, zorder=6)


def panels(*titles, size):
    figure, axes = plt.subplots(1, len(titles), figsize=size, layout="constrained")
    for ax, title in zip(axes, titles):
        ax.set(xlim=(-1.2, 1.2), ylim=(-1.1, 1.1), aspect="equal")
        ax.set_title(title, size=12)
        ax.set_axis_off()
    return figure, axes


def draw_face(ax, level=0.0):
    ax.axhspan(-1.1, level, color=GLASS, linewidth=0)
    ax.axhline(level, color=style.BLUE, linewidth=1)
    line(ax, [-0.95j, 0.95j], **DASHED)


def draw_direction(ax):
    origin = -0.7 - 0.25j
    arrow(ax, origin, origin + 1.7)
    arrow(ax, origin, origin + 1.15j)
    into_page(ax, origin, radius=0.07)
    for text, offset in ("$x$", 1.8), ("$z$", 1.26j), ("$y$", -0.19 + 0.02j):
        write(ax, origin + offset, text, size=14)
    for angle, radius, text in (40, 0.65, "angle = 40"), (-30, 0.85, "angle = −30"):
        arrow(ax, origin, origin + 1.5 * heading(angle), RAY, 2)
        curved_arrow(ax, origin + radius * heading(np.linspace(0, angle, 40)))
        write(ax, origin + radius * heading(angle / 2) + 0.5, text, MARK)


def draw_tilt(ax, angle=-50, tilt=36):
    origin, length = -0.85 + 0.2j, 1.8

    def at(vector):
        return origin + oblique(vector)

    sheet = [at(x * X + z * Z) for x, z in [(0, -1.28), (1.2, -1.28), (1.2, 0), (0, 0)]]
    ax.add_patch(Polygon(np.c_[np.real(sheet), np.imag(sheet)], color="0.94", linewidth=0))
    write(ax, at(0.36 * X - 1.16 * Z), "$x$–$z$ plane", FAINT, 10)
    for axis, reach, text in (X, 1.75, "$x$"), (Y, 1.1, "$y$"), (Z, 0.68, "$z$"):
        arrow(ax, origin, at(reach * axis))
        write(ax, at((reach + 0.13 / abs(oblique(axis))) * axis), text, size=14)
    tip = length * direction(angle, tilt)
    foot = tip * (1, 0, 1)
    line(ax, [origin, at(foot), at(tip)], **DASHED)
    arrow(ax, origin, at(tip), RAY, 2)
    curved_arrow(ax, [at(0.5 * direction(a)) for a in np.linspace(0, angle, 40)])
    curved_arrow(ax, [at(1.05 * direction(angle, t)) for t in np.linspace(0, tilt, 40)])
    write(ax, at(0.5 * direction(angle)) - 0.09 - 0.2j, "angle", MARK)
    write(ax, at(1.05 * direction(angle, tilt / 2)) + 0.14 - 0.08j, "tilt", MARK)


def draw_incidence(ax, angle=-35):
    draw_face(ax, hit := -0.45)
    start, apex = 1j * hit - 1.45 * heading(angle), 1j * hit
    arrow(ax, start, apex, RAY, 2)
    line(ax, [start, start + 0.45], **DASHED)
    curved_arrow(ax, start + 0.36 * heading(np.linspace(0, angle, 40)))
    write(ax, start + 0.47 + 0.13j, f"angle = −{-angle}", MARK)
    line(ax, apex + 0.36 * heading(np.linspace(90, 180 + angle, 40)), color=MARK, linewidth=1.2)
    write(ax, apex - 0.37 + 0.6j, f"incidence\n= {90 + angle}", MARK)
    write(ax, 0.3 + 0.85j, "normal", FAINT, 10)


def axes_figure():
    figure, axes = panels("A direction", "Tilt, out of the plane", "Incidence, from the normal", size=(9.6, 3.3))
    for ax, draw in zip(axes, (draw_direction, draw_tilt, draw_incidence)):
        draw(ax)
    return figure


def draw_bases(ax, angle=-40):
    """The directions are traced, and each e_TM is worked out from its definition."""
    draw_face(ax)
    out = rt.trace(rt.Scene([rt.Region(rt.Slab(top=0), 1.5), rt.Ray((0, 1), angle)])).escaped
    rays = [
        ("incident", angle, -1, -0.93 + 0.9j),
        ("reflected", out[out.reflections == 1].angle[0], 1, 0.93 + 0.9j),
        ("refracted", out[out.transmissions == 1].angle[0], 1, 0.88 - 0.95j),
    ]
    for name, degrees, side, place in rays:
        s = direction(degrees)
        along, e_tm = side_on(s), side_on(np.cross(s, Y))
        middle = (0.75 if side < 0 else 0.62) * side * along
        line(ax, [0, 1.15 * side * along], color=RAY, linewidth=1, alpha=0.6)
        arrow(ax, middle, middle + 0.36 * along, RAY, 2.2)
        arrow(ax, middle, middle + 0.36 * e_tm, TM, 2.2)
        into_page(ax, middle, TE)
        write(ax, middle + 0.31 * along - 0.11 * e_tm, r"$\hat{s}$", RAY, 14)
        write(ax, middle + 0.47 * e_tm, r"$e_\mathrm{TM}$", TM, 14)
        write(ax, middle - 0.18 * e_tm, r"$e_\mathrm{TE}$", TE, 14)
        write(ax, place, name, FAINT, 11)
    corner = -1 - 0.95j
    for way, text in (1, "$x$"), (1j, "$z$"):
        arrow(ax, corner, corner + 0.33 * way)
        write(ax, corner + 0.41 * way, text)
    into_page(ax, corner, radius=0.04)
    write(ax, corner - 0.11, "$y$")


def draw_end_on(ax):
    """Looking along a ray, ŝ is into the page as y is elsewhere."""
    e_te, e_tm = side_on(X), side_on(np.cross(Y, X))
    arrow(ax, 0j, 0.9 * e_te, TE, 2.2)
    arrow(ax, 0j, 0.9 * e_tm, TM, 2.2)
    into_page(ax, 0j, RAY)
    write(ax, 1.05 * e_te, r"$e_\mathrm{TE}$", TE, 14)
    write(ax, 1.0 * e_tm, r"$e_\mathrm{TM}$", TM, 14)
    write(ax, -0.14 + 0.05j, r"$\hat{s}$", RAY, 14)

    def field(te, tm):
        return np.real(te) * e_te + np.real(tm) * e_tm

    turn = np.radians(np.linspace(0, 45, 40))
    arrow(ax, 0j, 0.85 * field(np.cos(turn[-1]), np.sin(turn[-1])))
    curved_arrow(ax, 0.45 * field(np.cos(turn), np.sin(turn)))
    write(ax, 0.6 - 0.22j, "45°", MARK)
    write(ax, 0.72 - 0.76j, "polarization=45\n$S_2 > 0$", size=11)
    time = np.exp(1j * np.radians(np.linspace(35, 215, 120)))  # exp(+jωt)
    curved_arrow(ax, 0.62 * field(time, 1j * time), style.GREEN)
    write(ax, 0.84j, 'polarization="LHC", or (1, 1j)\n$S_3 > 0$', style.GREEN, 11)


def basis_figure():
    figure, (side, end) = panels("At a face", "Looking the way a ray travels", size=(9.2, 4.5))
    draw_bases(side)
    draw_end_on(end)
    return figure


def run_tutorial():
    """Each of its paths starts from nothing, as a reader's file does."""
    for path in (DOCS / "tutorial.md").read_text(encoding="utf-8").split("\n## "):
        with contextlib.redirect_stdout(io.StringIO()):
            exec("".join(re.findall(r"^```python\n(.*?)^```", path, re.MULTILINE | re.DOTALL)), {})


def main(folder):
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch), plt.style.context("default"):
        run_tutorial()
        axes_figure().savefig("axes.png")
        basis_figure().savefig("basis.png")
        for picture in Path().glob("*.png"):
            with Image.open(picture) as image:
                small = image.convert("RGB").quantize(256, kmeans=1, dither=Image.Dither.NONE)
            small.save(folder / picture.name, optimize=True)


if __name__ == "__main__":
    plt.switch_backend("agg")
    main(Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else DOCS / "figures")
