"""What the server refuses, and that it then leaves everything as it was."""

import ast
import importlib.util
import json

import psutil
import pytest

import ptsopt.studies
from ptsopt.studies import study_text
from ptsopt.studies.web.drafts import for_form, parsed
from support import ROOT

GEAR = study_text(example="gear")


def saving(name, **more):
    return {"name": name, "text": GEAR, "content": for_form(parsed(GEAR)), **more}


@pytest.fixture(scope="module")
def outside(server):
    """A folder beside the server's, whose name begins like it, with links that lead there."""
    folder = server.root.with_name("work-private")
    folder.mkdir()
    contents = {"secret.toml": GEAR, "secret.csv": "load,cycles\n7777,1000\n", "result.json": "{}"}
    for name, text in contents.items():
        (folder / name).write_text(text, encoding="utf-8")
    try:
        (server.root / "link").symlink_to(folder, target_is_directory=True)
    except OSError:
        pytest.skip("this user may not make symbolic links")
    for ending in ("toml", "csv"):
        (server.root / f"linked.{ending}").symlink_to(folder / f"secret.{ending}")
    yield folder
    assert {path.name: path.read_text(encoding="utf-8") for path in folder.iterdir()} == contents


def test_it_listens_on_loopback_alone(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert [tuple(each.laddr) for each in sockets if each.status == "LISTEN"] == [("127.0.0.1", server.port)]


def test_nothing_is_served_without_the_token(server):
    assert server.send(f"/?token={server.token}")[0] == 200
    assert server.ask("static/main.js")[0] == 200
    wrong = server.token[:-1]
    for path in (
        "/",
        "/?token=",
        f"/?token={wrong}",
        "/?token=%C3%A4",
        "/static/main.js",
        f"/{wrong}/start",
        "//start",
    ):
        status, text, _ = server.send(path)
        assert (status, "token" in text, server.token in text) == (403, True, False), path
    assert server.send(f"/{wrong}/save", saving("no-token.toml"))[0] == 403
    assert not (server.root / "no-token.toml").exists()


def test_a_foreign_host_or_origin_is_refused(server):
    port = server.port
    for host in (f"other.example:{port}", f"127.0.0.1.other.example:{port}", "127.0.0.1", f"127.0.0.1:{port + 1}"):
        assert server.ask("start", Host=host)[0] == 403
        assert server.ask("save", saving("foreign.toml"), Host=host, Origin=f"http://{host}")[0] == 403
    for origin in ("http://other.example", "null", f"http://127.0.0.1:{port + 1}", f"https://127.0.0.1:{port}"):
        assert server.ask("save", saving("foreign.toml"), Origin=origin)[0] == 403
    assert not (server.root / "foreign.toml").exists()
    assert server.ask("save", saving("own.toml"), Host=f"localhost:{port}", Origin=f"http://localhost:{port}")[0] == 200


def test_no_name_leads_out_of_the_folder(server, outside):
    server.ask("save", saving("inside.toml"))
    for start in ("../work-private/", "..\\work-private\\", f"{outside}/", "link/", "link/../work-private/"):
        for route, body in (
            ("open", {"name": f"{start}secret.toml"}),
            ("save", saving(f"{start}new.toml")),
            ("save", saving(f"{start}secret.toml", replace=True)),
            ("check", saving(f"{start}secret.toml")),
            ("results", {"name": f"{start}secret.toml"}),
            ("run", {"job": "optimize", "name": f"{start}secret.toml"}),
            ("run", verdict_order(results=f"{start}secret.csv")),
            ("run", verdict_order(plan=f"{start}secret.toml")),
            (f"files?name=new.csv&beside={start}secret.toml", b"1,2"),
        ):
            status, text = server.ask(route, body)
            assert (status, "lies outside" in text) == (403, True), (route, start, text)
    assert server.ask("open", {"name": "linked.toml"})[0] == 403
    assert server.ask("save", saving("linked.toml", replace=True))[0] == 403
    for name in ("linked.csv", "link/secret.csv", "../work-private/secret.csv", "..%2Fwork-private%2Fsecret.csv"):
        assert server.ask(f"files/{name}")[0] == 403
    assert not any("secret" in name or "linked" in name for name in json.loads(server.ask("studies")[1]))


def verdict_order(**changes):
    return {
        "job": "verdict",
        "name": "inside.toml",
        "plan": "inside.toml",
        "results": "lab.csv",
        "options": {},
    } | changes


def test_a_study_cannot_name_a_file_outside(server, outside):
    for index, path in enumerate(("../work-private/secret.csv", str(outside / "secret.csv"), "linked.csv")):
        order = saving(f"names-{index}.toml")
        order["content"]["requirement"]["spectrum"] = path
        text = server.ask("check", order)[1]
        (mistake,) = json.loads(text)["mistakes"]
        assert (mistake["place"], "7777" in text) == (["requirement", "spectrum"], False)
        assert server.ask("save", order)[0] == 200
        status, text = server.ask("run", {"job": "optimize", "name": order["name"]})
        assert (status, "lies outside" in text) == (400, True)


def test_results_are_not_written_or_read_through_a_link(server, outside):
    (server.root / "whole-results").symlink_to(outside, target_is_directory=True)
    (server.root / "part-results").mkdir()
    (server.root / "part-results/result.json").symlink_to(outside / "result.json")
    for name in ("whole.toml", "part.toml"):
        server.ask("save", saving(name))
        assert server.ask("run", {"job": "optimize", "name": name})[0] == 403
        assert server.ask("results", {"name": name})[0] == 403


def test_a_dropped_file_stays_inside_and_replaces_none(server, outside):
    def kept(name, content):
        return json.loads(server.ask(f"files?name={name}", content)[1])["name"]

    assert [kept("../drop.csv", b"1"), kept("drop.csv", b"2"), kept("drop.csv", b"1")] == [
        "drop.csv",
        "drop-2.csv",
        "drop.csv",
    ]
    assert (server.root / "drop.csv").read_bytes() == b"1"
    assert kept("linked.csv", b"3") == "linked-2.csv"
    assert kept("sitecustomize.py", b"4") == "sitecustomize.py.txt"


def test_only_studies_tables_and_results_are_handed_out_and_a_page_is_sandboxed(server):
    for name in ("notes.py", ".hidden.json", "page.html"):
        (server.root / name).write_text("<script>alert(1)</script>")
    assert [server.ask(f"files/{name}")[0] for name in ("notes.py", ".hidden.json", "none.csv")] == [404] * 3
    status, _, headers = server.send(f"/{server.token}/files/page.html")
    assert status == 200
    assert headers["Content-Security-Policy"].startswith("sandbox allow-scripts")
    assert "allow-same-origin" not in headers["Content-Security-Policy"]
    assert server.ask("save", saving("notes.py"))[0] == 400


def test_saving_replaces_only_the_text_that_the_page_has_seen(server):
    path = server.root / "shared.toml"
    path.write_bytes(GEAR.replace("\n", "\r\n").encode("utf-16"))
    opened = json.loads(server.ask("open", {"name": path.name})[1])
    assert opened["text"] == GEAR
    assert server.ask("save", saving(path.name))[0] == 409
    path.write_bytes(b"# a colleague's\r\n")
    status, text = server.ask("save", saving(path.name, digest=opened["digest"]))
    assert (status, "changed by another" in text, path.read_bytes()) == (409, True, b"# a colleague's\r\n")
    assert server.ask("save", saving(path.name, replace=True))[0] == 200
    assert path.read_bytes() == GEAR.replace("\n", "\r\n").encode()


def test_a_port_in_use_is_refused(server, refusal):
    assert f"--port {server.port}: cannot be used" in refusal(f"app --no-browser --port {server.port}")


def test_without_the_extra_it_says_what_to_install(refusal, monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    assert 'pip install ".[app]"' in refusal("app")


def test_the_page_calls_only_the_public_functions():
    nodes = [node for path in (ROOT / "studies/web").glob("*.py") for node in ast.walk(ast.parse(path.read_bytes()))]
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom) and node.level > 1}
    called = {node.attr for node in nodes if isinstance(node, ast.Attribute) and ast.unparse(node.value) == "studies"}
    assert imported == {None, "errors", "confinement"}
    assert {"optimize", "verdict"} < called < set(ptsopt.studies.__all__)
