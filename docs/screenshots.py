"""Take the docs' pictures of the workbench: `python docs/screenshots.py`. It needs the `browser` extra and Chromium."""

import io
import shutil
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

DOCS = Path(__file__).resolve().parent
sys.path.insert(0, str(DOCS.parent / "tests"))

from driving import FLAGS, Hand, Running  # noqa: E402


def spectrum(user):
    user.press("Empty optical bench")
    user.press("Prism"), user.drag((170, 330), (370, 157)), user.type("medium", "N-SF11")
    user.press("Ray"), user.drag((50, 330), (150, 275))
    user.type("wavelength", ", ".join(f"{nm} nm" for nm in range(420, 681, 20)))
    user.press("Detector"), user.drag((670, 430), (610, 580))
    user.press("View"), user.field("Faint reflections").click(), user.key("Escape")
    user.click((500, 374)), user.page.get_by_role("button", name="region 1").click(), user.wait()


def sky_wave(user):
    user.press("Empty sky-wave scene")
    user.press("Ionosphere"), user.click((410, 270))
    user.press("Fan"), user.click((90, 392)), user.type("count", "25")


def main():
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        for name, draw, scheme in (("workbench", spectrum, "light"), ("workbench_radio", sky_wave, "dark")):
            server = Running(Path(folder))
            server.session.display.warm_up.is_done = True
            draw(user := Hand(browser, server.address(), color_scheme=scheme))
            picture = Image.open(io.BytesIO(user.page.screenshot())).convert("RGB")
            picture.save(DOCS / "screenshots" / f"{name}.png", optimize=True)
            server.stop()


if __name__ == "__main__":
    main()
