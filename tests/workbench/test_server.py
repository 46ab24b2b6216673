"""The workbench over HTTP: who gets an answer, and what it reads and writes."""

import json
import shutil
import signal
import subprocess
import sys

import psutil
import pytest

from talud.workbench.guard import LARGEST_REQUEST
from tests.workbench.conftest import EXAMPLES, Client


def test_the_command_prints_its_address_first_and_listens_on_the_loopback_alone(dike):
    words = ["-m", "talud", "serve", str(dike), "--no-browser", "--set", "water.mean_level=0.7"]
    with subprocess.Popen([sys.executable, *words], stdout=subprocess.PIPE, text=True) as process:
        try:
            client = Client(process.stdout.readline().strip())
            state = client.ask("file")
            sockets = psutil.Process(process.pid).net_connections()
        finally:
            process.send_signal(signal.SIGTERM)
    assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}
    assert state["saved"] == dike.read_text(encoding="utf-8")
    assert state["text"] == state["saved"].replace("mean_level = 0.8", "mean_level = 0.7")


def test_nothing_is_given_without_the_token(serve, dike):
    client = serve(dike)
    assert client.request(f"/?token={client.token}")[0] == 200
    for path, body in [
        ("/", None),
        ("/?token=", None),
        (f"/?token={client.token[:-1]}", None),
        ("/?token=%C3%A9", None),
        ("/static/app.js", None),
        (f"/other/file?token={client.token}", "{}"),
        ("//file", "{}"),
    ]:
        status, content = client.request(path, body)
        assert (status, client.token in content) == (403, False), path


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.org"},
        {"Host": "127.0.0.1.example.org"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://example.org"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused_even_with_the_token(serve, dike, headers):
    client, before = serve(dike), dike.read_bytes()
    body = json.dumps({"text": "gone", "overwrite": True})
    assert client.request(f"/{client.token}/save", body, headers)[0] == 403
    assert client.request(f"/?token={client.token}", None, headers)[0] == 403
    assert dike.read_bytes() == before


def test_a_large_or_odd_request_is_refused(serve, dike):
    client = serve(dike)
    path = f"/{client.token}/edit"
    assert client.request(path, "", {"Content-Length": str(LARGEST_REQUEST + 1)})[0] == 413
    assert client.request(path, iter([b"{}"]))[0] == 411
    for body in ("[", '{"path": "other.toml"}', '{"level": NaN}'):
        assert client.request(path, body)[0] == 400
    assert client.ask("stop")["status"] == 404


def test_no_other_file_is_served_or_quoted(serve, dike):
    client, text = serve(dike), dike.read_text(encoding="utf-8")
    outside = dike.parents[1] / "private.csv"
    outside.write_text("secret;words\n1;2\n", encoding="utf-8")
    for name in ("../server.py", "..%2Fserver.py", "index.html", dike.name):
        assert client.request(f"/{client.token}/static/{name}")[0] == 404
    for name in ("../private.csv", outside.as_posix(), "../privat.csv"):
        message = client.ask("edit", text=text, changes={"surface": name})["mistake"]["message"]
        assert "reads only the files" in message
    shutil.copy(EXAMPLES / "site" / "survey.csv", dike.parent)
    assert "drawing" in client.ask("edit", text=text, changes={"surface": "survey.csv"})


def test_saving_keeps_line_ends_and_leaves_no_other_file(serve, dike):
    dike.write_bytes(before := dike.read_bytes().replace(b"\n", b"\r\n"))
    client = serve(dike)
    state = client.ask("file")
    text = client.ask("edit", text=state["text"], typed={"water.mean_level": "0.75"})["text"]
    assert client.ask("save", text=text, stamp=state["stamp"])["status"] == 200
    assert dike.read_bytes() == before.replace(b"mean_level = 0.8", b"mean_level = 0.75")
    assert list(dike.parent.iterdir()) == [dike]
    assert client.ask("save", text="", stamp=state["stamp"])["status"] == 409


def test_a_newer_edit_stops_the_work_on_an_older_one(serve, dike):
    client, text = serve(dike), dike.read_text(encoding="utf-8")
    old, new = (client.ask("edit", text=text, changes={"river_shift": it}) for it in (0.1, 0.2))
    assert client.end_of(old["draft"])["stage"] == "stopped"
    assert client.end_of(new["draft"])["stage"] == "done"
    assert client.ask("report", draft=old["draft"])["status"] == 410


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ("polder_level = 0.0", "polder_level = 0,5", None),
        ("polder_level = 0.0", "polder_level = -50", "water.polder_level"),
        ("mean_level = 0.8", "mean_levle = 0.8", "water.mean_levle"),
        ("unit_weight = 18.0", "unit_weight = 1800", "soils.dike clay.unit_weight"),
        ("mean = 32, std = 2", "mean = 32, std = -2", "soils.dike clay.above.friction_angle.std"),
        ('"peat", top = -2.5', '"veen", top = -2.5', "subsoils[2].layers[2]"),
        ('norm = "1/3000"', "norm = 3000", "requirement.norm"),
    ],
)
def test_a_mistake_has_its_line_and_the_message_of_the_command(serve, dike, talud, old, new, key):
    text = dike.read_text(encoding="utf-8").replace(old, new)
    mistake = serve(dike).ask("edit", text=text)["mistake"]
    dike.write_text(text, encoding="utf-8")
    assert talud("assess", dike).err == f"Error: {mistake['message']}\n"
    assert new in text.splitlines()[mistake["line"] - 1]
    assert (mistake["key"] or "").startswith(key or "")


def test_the_stresses_under_the_pointer_are_those_worked_out_by_hand(serve, dike):
    client = serve(dike)
    draft = client.ask("edit", text=dike.read_text(encoding="utf-8"))["draft"]
    found = client.ask("probe", draft=draft, scenario=1, level=3.0, x=-50, z=-3.0)
    assert found["soil"] == "peat"
    assert found["stresses"]["Total stress"] == f"{2 * 9.81 + 3.5 * 17 + 0.5 * 11:.1f} kPa"
    assert "soil" not in client.ask("probe", draft=draft, x=0, z=9)


@pytest.mark.parametrize("name", ["peat-dike", "sand-dike", "overtopping", "site"])
def test_each_example_opens(serve, name):
    client = serve(EXAMPLES / f"{name}.toml")
    reply = client.ask("edit", text=client.ask("file")["text"])
    assert reply["drawing"]["soils"]
    assert all(reply["forms"].values())
