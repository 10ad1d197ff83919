"""What the page can ask of the server."""

from pathlib import Path
from typing import Any

from flask import Blueprint, Flask, Response, abort, render_template, request, send_file
from werkzeug.exceptions import HTTPException

from ... import studies
from ..errors import InputError, failure
from .comparing import fingerprint
from .desk import Desk
from .drafts import for_form, from_form, mended, merged, parsed
from .folder import TABLE_ENDINGS, Changed, Folder, Outside, digest
from .guards import FILE_POLICY, guard

MOST_BYTES = 50 * 1024 * 1024
# Windows takes these from its registry, where other programs change them.
_SHOWN = {".html": "text/html", ".png": "image/png"}
_STATIC = {".js": "text/javascript", ".css": "text/css"}
_DOWNLOADED = (*_SHOWN, *TABLE_ENDINGS, ".toml", ".json", ".pdf", ".svg")


def web_app(desk: Desk, token: str) -> Flask:
    app = Flask(__name__, static_url_path=f"/{token}/static")
    app.config["MAX_CONTENT_LENGTH"] = MOST_BYTES
    app.json.sort_keys = False  # type: ignore[attr-defined]  # the form follows the order of the schema
    guard(app, token)
    app.add_url_rule("/", "page", lambda: render_template("page.html", base=f"/{token}"))
    for routes in (_study_routes(desk.folder), _run_routes(desk), _file_routes(desk.folder)):
        app.register_blueprint(routes, url_prefix=f"/{token}")
    app.register_error_handler(Exception, _refusal)

    @app.after_request
    def typed(response: Response) -> Response:
        if request.endpoint == "static" and response.status_code == 200:
            response.mimetype = _STATIC[Path(request.path).suffix]
        return response

    return app


def _refusal(error: Exception) -> Response:
    if isinstance(error, HTTPException):
        text, status = error.description, error.code
    elif isinstance(error, InputError):
        text, status = str(error), {Outside: 403, Changed: 409}.get(type(error), 400)
    elif isinstance(error, OSError):
        remedy = "Close it in other programs, check its permissions and the free space, or choose another name."
        text, status = f"{error.filename or 'The file'}: {error.strerror}. {remedy}", 400
    else:
        text, status = failure(error), 500
    return Response(text, status, mimetype="text/plain")


def _sent(key: str, kind: type = str) -> Any:
    sent = request.get_json()
    if not isinstance(sent, dict) or not isinstance(sent.get(key), kind):
        abort(400, f'The request lacks "{key}". Reload the page.')
    return sent[key]


def _draft(text: str) -> dict[str, Any]:
    text = mended(text)
    try:
        return {"text": text, "content": for_form(parsed(text)), "fault": None}
    except InputError as error:
        return {"text": text, "content": None, "fault": str(error)}


def _study_routes(folder: Folder) -> Blueprint:
    routes = Blueprint("study", __name__)

    @routes.get("/start")
    def start() -> dict[str, Any]:
        schemas = {"schema": studies.study_schema(), "table_schema": studies.table_schema()}
        return {"folder": str(folder.root), "examples": studies.example_titles(), **schemas}

    @routes.get("/studies")
    def listed() -> list[str]:
        return folder.studies()

    @routes.post("/example")
    def example() -> dict[str, Any]:
        text = studies.study_text(example=_sent("example"))
        return _draft(text) | {"name": folder.unused(f"{_sent('example')}.toml"), "digest": None}

    @routes.post("/open")
    def opened() -> dict[str, Any]:
        path = folder.study(_sent("name"))
        text = studies.study_text(path)
        return _draft(text) | {"name": folder.name(path), "digest": digest(path.read_bytes())}

    @routes.post("/parse")
    def parse() -> dict[str, Any]:
        return _draft(_sent("text"))

    @routes.post("/text")
    def text() -> dict[str, Any]:
        return {"text": merged(_sent("text"), _sent("content", dict))}

    @routes.post("/check")
    def check() -> dict[str, Any]:
        beside = folder.path(_sent("name") or "study").parent
        found = studies.check(from_form(_sent("content", dict)), folder=beside, within=folder.root).to_dict()
        return found | {"study": found["study"] and fingerprint(found["study"])}

    @routes.post("/save")
    def save() -> dict[str, Any]:
        path, text = folder.study(_sent("name")), merged(_sent("text"), _sent("content", dict))
        seen = request.get_json().get("digest")
        if request.get_json().get("replace") is True and path.exists():
            seen = digest(path.read_bytes())
        return {"name": folder.name(path), "digest": folder.save(path, text, seen)}

    return routes


def _run_routes(desk: Desk) -> Blueprint:
    routes = Blueprint("runs", __name__)

    @routes.post("/run")
    def start() -> dict[str, Any]:
        order = {"job": _sent("job")}
        if order["job"] == "verdict":
            order |= {"plan": _sent("plan"), "results": _sent("results"), "options": from_form(_sent("options", dict))}
        return desk.start(_sent("name"), order).report()

    @routes.get("/run")
    def report() -> dict[str, Any]:
        return desk.runs.latest.report(wait=True) if desk.runs.latest else {"state": "none"}

    @routes.post("/cancel")
    def cancel() -> dict[str, Any]:
        if desk.runs.latest:
            desk.runs.latest.cancel()
        return {}

    @routes.post("/results")
    def results() -> dict[str, Any]:
        return desk.results(_sent("name"))

    return routes


def _file_routes(folder: Folder) -> Blueprint:
    routes = Blueprint("files", __name__)

    @routes.post("/files")
    def keep() -> dict[str, Any]:
        """It goes beside the study, which then names it without any folder."""
        place = folder.path(request.args.get("beside") or "study").parent
        path = folder.keep(place, request.args["name"], request.get_data())
        return {"name": folder.name(path), "path": path.name}

    @routes.get("/files/<path:name>")
    def fetch(name: str) -> Response:
        path = folder.path(name)
        ending = path.suffix.lower()
        if ending not in _DOWNLOADED or "/." in f"/{folder.name(path)}" or not path.is_file():
            abort(404, f"{name}: there is no such study, table or result.")
        shown = ending in _SHOWN and "download" not in request.args
        response = send_file(path, _SHOWN.get(ending, "application/octet-stream"), as_attachment=not shown)
        response.headers["Content-Security-Policy"] = FILE_POLICY
        return response

    return routes
