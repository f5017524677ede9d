"""The Flask application: its parts, its guard, and its answers to errors."""

from flask import Flask, Response, jsonify, make_response, render_template, request
from werkzeug.exceptions import HTTPException

from marie.display import answer, excerpts, records, thumbnails
from marie.display.search import MODES, SORTS, Search
from marie.errors import Damaged, MarieError
from marie.library import Library
from marie.store.store import Unavailable
from marie.web import api, pages, pictures
from marie.web.arguments import address
from marie.web.guard import Hosts, security_headers


def create_app(library: Library, hosts: Hosts | None = None, *, remote_pictures: bool = False) -> Flask:
    app = Flask(__name__)
    app.config.update(LIBRARY=library)
    app.json.sort_keys = False  # type: ignore[attr-defined]
    _prepare_templates(app, remote_pictures)
    for part in pages, pictures, api:
        app.register_blueprint(part.routes)

    @app.before_request
    def refuse_foreign_host() -> Response | None:
        if (hosts or Hosts()).accept(request.headers.get("Host", "")):
            return None
        advice = "This server does not answer to that host name. Start it with --allow-host NAME.\n"
        return Response(advice, 400, mimetype="text/plain")

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(security_headers(remote_pictures))
        return response

    app.register_error_handler(MarieError, lambda error: _failure(str(error), 400))
    app.register_error_handler(Damaged, lambda error: _failure(str(error), 500))
    app.register_error_handler(Unavailable, lambda error: _failure(str(error), 503))
    app.register_error_handler(HTTPException, _http_failure)
    return app


def _prepare_templates(app: Flask, remote_pictures: bool) -> None:
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True}
    app.jinja_env.globals.update(
        MODES=MODES,
        SORTS=SORTS,
        address=address,
        band=answer.band,
        chance=answer.chance,
        doubts=answer.doubts,
        headline=records.headline,
        in_brief=answer.in_brief,
        pieces=excerpts.pieces,
        remote_address=thumbnails.remote_address,
        wording=records.wording,
    )
    app.jinja_env.filters.update(
        number="{:,}".format,
        readable=excerpts.readable,
        short_date=records.short_date,
        short_id=records.short_id,
    )
    app.jinja_env.tests["showable"] = lambda caption: (
        remote_pictures if thumbnails.remote_address(caption.image) else bool(caption.image)
    )


def _http_failure(error: HTTPException) -> Response:
    response = _failure(error.description or error.name, error.code or 500)
    response.headers.extend(header for header in error.get_headers() if header[0] == "Allow")
    return response


def _failure(message: str, status: int) -> Response:
    if request.path.startswith("/api/"):
        return make_response(jsonify(error=message), status)
    mode = request.args.get("mode", "")
    search = Search(request.args.get("q", ""), mode if mode in MODES else "best")
    return make_response(render_template("error.html", message=message, search=search), status)
