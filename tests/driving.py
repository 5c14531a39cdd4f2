"""Three ways to work the workbench: by its requests, through its server, and by hand in a browser."""

import json
import struct
import threading
from pathlib import Path

import numpy as np

from raytrace.workbench.folder import Folder
from raytrace.workbench.requests import Request
from raytrace.workbench.server import Server
from raytrace.workbench.session import Session
from raytrace.workbench.warm_up import WarmUp
from raytrace.workbench.work import from_trusted_path

FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
PRISM = """\
# A prism, to be kept as it is written.
unit = "mm"

[[region]]  # the glass
name = "prism"
shape = [[0, 0], ["4 cm", 0], [20, 30]]
medium = 1.5

# From the left.
[[ray]]
origin = [-40, 10]
angle = 0
wavelength = "633 nm"

[[detector]]
name = "screen"
curve = [[80, -90], [80, 40]]
"""


def decode(message):
    (length,) = struct.unpack_from("<I", message)
    return json.loads(message[4 : 4 + length]) | {"body": message[4 + length :]}


def numbers(frame, span, columns=2):
    return np.frombuffer(frame["body"], "<f4", span[1], 4 * span[0]).reshape(-1, columns)


def session_of(folder, scene):
    """A text is first saved as own.toml. It is never warmed, so it traces in SciPy."""
    if isinstance(scene, str):
        (folder / "own.toml").write_bytes(scene.encode())
        scene = folder / "own.toml"
    home = Folder(Path(folder))
    return Session(home, scene and from_trusted_path(scene, home), WarmUp())


class Table:
    """Sends what the page would. Points are in the scene's own unit."""

    def __init__(self, folder, scene=None):
        self.session, self.told, self.ids = session_of(folder, scene), [], []
        self.display, self.changed = self.session.display, threading.Event()
        self.display.tell = self._tell
        self.frame = self.ask("hello", camera=[0, 0, 1, 900, 600], epoch=-1)
        self.settled()

    def _tell(self, message):
        self.told += [decode(message)] if message else []
        self.changed.set()

    def ask(self, type, **more):
        usual = {"camera": self.display.view.camera, "epoch": self.display.epoch, "ids": self.ids}
        self.frame = decode(self.session.handle(Request(json.dumps({"type": type} | usual | more))))
        self.ids = self.frame.get("select", self.ids)
        assert "a fault in raytrace" not in str([self.frame.get("refusal"), self.frame["faults"]])
        return self.frame

    def wait(self, condition):
        while not condition():
            assert self.changed.wait(120)
            self.changed.clear()

    def settled(self):
        self.wait(lambda: not (job := self.display.settling) or job.is_done)
        return self.ask("view")

    @property
    def text(self):
        return self.display.work.document.text

    @property
    def scene(self):
        return self.display.built.scene

    def pixel(self, point):
        return self.display.view.pixels(*np.multiply(point, self.display.built.units.length)).tolist()

    def select(self, *places):
        self.ids = [self.frame["objects"][1:][place]["id"] for place in places]
        return self.ask("view")

    def drag(self, *points, type="release", **more):
        return self.ask(type, points=[self.pixel(point) for point in points], **more)

    def set(self, key, text):
        return self.ask("set", key=key, text=text)

    def cells(self):
        return {cell["key"]: cell for row in self.frame["form"]["rows"] for cell in row["cells"]}


class Running:
    def __init__(self, folder, scene=None):
        self.server, ready = Server(session_of(folder, scene)), threading.Event()
        self.session, self.port, self.address = self.server.session, self.server.port, self.server.new_address
        self.thread = threading.Thread(target=self.server.run, args=(ready.set,), daemon=True)
        self.thread.start()
        assert ready.wait(30)

    def stop(self):
        self.server.stop()
        self.thread.join(30)
        self.session.close()


class Hand:
    """Real pointer and key events. Each step waits until its frame is drawn. Points are the canvas's pixels."""

    def __init__(self, browser, address, **context):
        self.page = browser.new_context(**{"viewport": {"width": 1280, "height": 720}} | context).new_page()
        self.errors, self.frame, home = [], {}, address.partition("#")[0]
        self.page.set_default_timeout(60_000)
        self.page.on("pageerror", lambda error: self.errors.append(error))
        self.page.on("console", self._logged)
        self.page.on("request", lambda r: r.url.removeprefix("blob:").startswith(home) or self.errors.append(r.url))
        self.page.on("websocket", lambda socket: socket.on("framereceived", self._received))
        self.page.goto(address)
        self.wait()

    def _logged(self, message):
        if message.type == "error" and "WebSocket" not in message.text:
            self.errors.append(message.text)

    def _received(self, message):
        if (reply := decode(message))["type"] == "frame":
            self.frame = reply

    def wait(self):
        self.page.wait_for_selector("[data-state=drawn]")

    def at(self, x, y):
        box = self.page.locator("main > canvas").bounding_box()
        return box["x"] + x, box["y"] + y

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=not name.startswith("Empty")).click()
        self.wait()

    def click(self, point):
        self.page.mouse.click(*self.at(*point))
        self.wait()

    def drag(self, start, end, release=True):
        self.page.mouse.move(*self.at(*start))
        self.page.mouse.down()
        self.page.mouse.move(*self.at(*end), steps=4)
        if release:
            self.page.mouse.up()
        self.wait()

    def key(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.wait()

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def type(self, label, text):
        self.field(label).click()
        self.page.keyboard.press("Control+a")
        self.page.keyboard.type(text)
        self.key("Enter")
