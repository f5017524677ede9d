"""A record's picture, by the record's id. No address names a file."""

from flask import Blueprint, Response, abort, current_app, request, send_file

from marie.display.thumbnails import LARGE, SMALL, is_picture, local_file, thumbnail
from marie.web.arguments import requested_record

routes = Blueprint("pictures", __name__)


@routes.get("/thumbnail", endpoint="thumbnail", defaults={"side": SMALL})
@routes.get("/preview", endpoint="preview", defaults={"side": LARGE})
def copy(side: int) -> Response:
    if (data := thumbnail(requested_record().image, side)) is None:
        return current_app.send_static_file("no-picture.svg")
    response = Response(data, mimetype="image/jpeg")
    response.cache_control.no_cache = True  # ask each time: the photo may have been edited
    response.add_etag()
    response.make_conditional(request)
    return response


@routes.get("/original")
def original() -> Response:
    image = requested_record().image
    if not (is_picture(image) and (path := local_file(image))):
        abort(404, "This record has no picture on this machine.")
    modified = max(0, path.stat().st_mtime)  # Windows cannot format a time before 1970
    name = _printable(path.name)
    return send_file(path, as_attachment=True, download_name=name, etag=False, last_modified=modified)


def _printable(name: str) -> str:
    return "".join(char if char.isprintable() else "_" for char in name)
