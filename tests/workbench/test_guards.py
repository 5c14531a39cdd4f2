"""Who is let in, and what the page may reach. Every socket here is the test's own server."""

import http.client
import json
import os

import pytest
from driving import PRISM, Table, decode
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from raytrace.workbench import gate

RUNS = "open('ran', 'w')\nscene = None\n"


def socket(server, *offers, origin=None):
    home = f"127.0.0.1:{server.port}"
    return connect(f"ws://{home}/", origin=origin or f"http://{home}", subprotocols=["raytrace", *offers], proxy=None)


def code(server):
    return "code." + server.address().partition("#")[2]


def get(server, path, **headers):
    link = http.client.HTTPConnection("127.0.0.1", server.port, timeout=30)
    link.request("GET", path, headers=headers)
    return link.getresponse()


def test_only_the_pages_own_files_are_served_and_only_to_its_own_host(served):
    server = served(PRISM)
    assert server.server.socket.getsockname()[0] == "127.0.0.1"
    assert "frame-ancestors 'none'" in get(server, "/main.js").headers["Content-Security-Policy"]
    assert {get(server, path).status for path in ("/own.toml", "/../server.py", "/page/main.js")} == {404}
    assert get(server, "/", Host=f"localhost:{server.port}").status == 403


def test_a_socket_needs_the_origin_and_a_code_or_the_token(served):
    server = served(PRISM)
    for offers, origin in (([], None), (["token.x"], None), (["code."], None), ([code(server)], "http://127.0.0.1:1")):
        with pytest.raises(InvalidStatus):
            socket(server, *offers, origin=origin)
    with socket(server, code(server)) as first:
        token = decode(first.recv())["token"]
        with socket(server, f"token.{token}") as second, pytest.raises(ConnectionClosed, match="another tab"):
            assert decode(second.recv())["token"] == token
            first.recv()


def test_a_code_that_comes_twice_stops_the_server(served):
    server = served(PRISM)
    with socket(server, used := code(server)) as page:
        page.recv()
    with pytest.raises((InvalidStatus, ConnectionError)):
        socket(server, used)
    server.thread.join(30)
    assert server.server.is_code_reused and not server.thread.is_alive()


@pytest.mark.parametrize(
    "message",
    [
        "x" * (gate.LARGEST_MESSAGE + 1),
        "[" * 100_000,
        '{"type": "set", "key": 3}',
        '{"type": "view", "camera": [0, 0, 0, 9, 9]}',
        '{"type": "drag", "points": [[NaN, 0]]}',
        '{"type": "set", "key": "title", "text": "\\ud800"}',
        '{"type": "open", "from": "gallery", "place": -1}',
    ],
    ids=lambda message: message[:40],
)
def test_a_message_that_is_too_large_or_malformed_is_refused(served, message):
    server = served(PRISM)
    with socket(server, code(server)) as page, pytest.raises(ConnectionClosed):
        page.send(message)
        while "reply" not in decode(page.recv(30)):
            pass
    assert server.session.display.work.document.text == PRISM


def test_a_flood_is_refused(served, monkeypatch):
    monkeypatch.setattr(gate, "time", type("Stopped", (), {"monotonic": staticmethod(lambda: 0.0)}))
    server, answered = served(), 0
    with socket(server, code(server)) as page, pytest.raises(ConnectionClosed, match="too fast"):
        for _ in range(gate.MOST_A_SECOND + 1):
            page.send(json.dumps({"type": "view"}))
            while "reply" not in decode(page.recv(30)):
                pass
            answered += 1
    assert answered == gate.MOST_A_SECOND


@pytest.fixture
def inner(tmp_path, monkeypatch):
    """A scene in a folder, with a secret above it and links that lead there."""
    (folder := tmp_path / "inner").mkdir()
    (tmp_path / "secret.csv").write_text("wl,n\n0.4,1.77\n0.7,1.77\n")
    (tmp_path / "secret.toml").write_text("title = 'private'")
    (folder / "script.py").write_text(RUNS)
    for name, target in {"link.toml": "../secret.toml", "link.csv": "../secret.csv", "run.toml": "script.py"}.items():
        os.symlink(target, folder / name)
    monkeypatch.chdir(tmp_path)
    bench = Table(folder, PRISM)
    yield bench
    bench.session.close()
    assert not list(tmp_path.rglob("ran")) and (folder / "script.py").read_text() == RUNS
    assert (tmp_path / "secret.toml").read_text() == "title = 'private'"


@pytest.mark.parametrize("name", ["../secret.toml", "{}/secret.toml", "link.toml", "run.toml", "script.py", ".a.toml"])
def test_nothing_outside_the_folder_and_no_script_is_opened_or_written(inner, tmp_path, name):
    name = name.format(tmp_path)
    assert inner.ask("open", name=name, **{"from": "folder"})["refusal"]
    assert inner.ask("save", name=name, confirmed=True)["refusal"] and inner.frame["name"] == "own.toml"


def test_an_uploaded_script_or_a_formula_is_not_run(inner):
    assert "command line" in inner.ask("open", name="script.py", text=RUNS, **{"from": "upload"})["refusal"]
    inner.select(0), inner.set("medium:type", "Graded")
    assert inner.set("medium.n2", "open('ran', 'w')")["faults"]


@pytest.mark.parametrize("name", ["../secret.csv", "{}/secret.csv", "link.csv", "secret.csv"])
def test_no_field_reads_a_file_outside_the_folder(inner, tmp_path, name):
    name = name.format(tmp_path)
    inner.select(0)
    assert inner.set("medium", name)["faults"]
    inner.set("medium:type", "Atmosphere")
    assert inner.set("medium.file", name)["faults"] and "1.77" not in str(inner.frame["faults"])
    text = PRISM.replace("1.5", json.dumps(name))
    assert inner.ask("open", name="up.toml", text=text, confirmed=True, **{"from": "upload"})["faults"]


def test_a_file_in_the_folder_or_one_that_the_named_scene_gives_is_read(inner, tmp_path):
    (tmp_path / "inner/glass.csv").write_text((tmp_path / "secret.csv").read_text())
    inner.select(0)
    assert not inner.set("medium", "glass.csv")["faults"]
    named = Table(tmp_path / "inner", PRISM.replace("1.5", '"../secret.csv"'))
    assert not named.frame["faults"] and named.scene.objects[0].medium.index(wavelength=5e-7) == pytest.approx(1.77)
