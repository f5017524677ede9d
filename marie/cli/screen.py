"""Hits as a terminal shows them: numbered, highlighted, and with thumbnails made of half blocks."""

import io
from collections.abc import Sequence
from urllib.parse import quote

from rich.color import Color
from rich.console import Console, Group, RenderableType
from rich.segment import Segment, SegmentLines
from rich.style import Style
from rich.table import Table
from rich.text import Text

from marie.cli.common import console, plain
from marie.display.answer import Band, band, chance, doubts, in_brief
from marie.display.excerpts import pieces, readable
from marie.display.records import short_date, wording
from marie.display.search import Search
from marie.display.thumbnails import local_file, remote_address, thumbnail
from marie.query.results import Hit

EXCERPT = 280  # characters
RESERVED_LINES = 5  # for the heading, the hints and the prompt
FEWEST_HITS = 3  # on a page, however low the window

MARKS = {"likely": "?", "close": "~"}  # after a hit's number
COLOURS = {"likely": "cyan", "close": "yellow"}


def draw_hits(
    hits: Sequence[Hit], search: Search | None, first: int, *, explain: bool, pictures: bool, fit: bool
) -> int:
    """Print the hits and return how many there was room for."""
    screen = console()
    rows = _picture_rows(screen) if pictures and any(local_file(hit.image) for hit in hits) else 0
    room = screen.height - RESERVED_LINES
    digits = len(str(first + len(hits) - 1))
    in_bands = search is not None and search.sort == "relevance"  # date order mingles them
    previous = "exact"
    for shown, hit in enumerate(hits):
        its_band = band(hit) if search else "exact"
        entry = _entry(hit, f"{first + shown:>{digits}}", its_band, explain, rows)
        if in_bands and its_band != previous:
            entry = Group(Text(f"{its_band.capitalize()} matches", f"bold {COLOURS[its_band]}"), entry)
        previous = its_band
        lines = _lines(screen, entry)
        room -= len(lines)
        if fit and room < 0 and shown >= FEWEST_HITS:
            return shown
        screen.print(SegmentLines(lines, new_lines=True), end="")
    return len(hits)


def draw_columns(rows: Sequence[tuple[str, str]]) -> None:
    grid = Table.grid(padding=(0, 2), pad_edge=False)
    grid.add_column(style="cyan", max_width=32, overflow="fold")
    grid.add_column(overflow="fold")
    for row in rows:
        grid.add_row(*map(plain, row))
    screen = console()
    screen.print(SegmentLines(_lines(screen, grid), new_lines=True), end="")


def _lines(screen: Console, content: RenderableType) -> list[list[Segment]]:
    """Without the blanks that fill a table's last column, which would wrap if the window were narrowed."""
    lines = screen.render_lines(content, pad=False)
    for line in lines:
        while line and not line[-1].text.strip():
            line.pop()
        if line:
            line[-1] = line[-1]._replace(text=line[-1].text.rstrip())
    return lines


def _picture_rows(screen: Console) -> int:
    """How high a thumbnail may be; it is three times as many columns wide. 0 where none can be drawn."""
    if screen.color_system not in ("256", "truecolor") or screen.encoding != "utf-8" or screen.width < 60:
        return 0
    return 5 if screen.height < 30 else 6 if screen.height < 50 else 8


def _entry(hit: Hit, number: str, its_band: Band, explain: bool, picture_rows: int) -> RenderableType:
    lines = [_caption(hit), _label(hit), *_reasons(hit, its_band, explain)]
    cells = [Text(number + MARKS.get(its_band, " ")), Text("\n").join(lines)]
    grid = Table.grid(padding=(0, 1), pad_edge=False)
    grid.add_column(no_wrap=True, style="dim")
    if picture_rows:
        grid.add_column(width=3 * picture_rows + 1, no_wrap=True)
        cells.insert(1, _picture(hit.image, picture_rows))
    grid.add_column(overflow="fold")
    grid.add_row(*cells)
    return Group(grid, "") if picture_rows else grid


def _reasons(hit: Hit, its_band: Band, explain: bool) -> list[Text]:
    odds = [Text(chance(hit), "bold cyan")] if its_band == "likely" else []
    if explain:
        lacks = [Text(plain(readable("; ".join(doubts(hit)))), "yellow")] if doubts(hit) else []
        return [*odds, *(Text(plain(readable(reason)), "cyan") for reason in hit.why), *lacks]
    if its_band == "exact":
        return []
    return [Text("  ").join([*odds, Text(plain(in_brief(hit)), COLOURS[its_band])])]


def _caption(hit: Hit) -> Text:
    runs = pieces(wording(hit.caption), hit.spans if hit.text else (), EXCERPT)
    return Text.assemble(*((plain(run), "bold green" if matched else "") for run, matched in runs))


def _label(hit: Hit) -> Text:
    """The id, the date and the picture's file name, which is a link."""
    parts = [Text(plain(part)) for part in (hit.id, short_date(hit.caption.date or "")) if part]
    if hit.image:
        path, address = local_file(hit.image), remote_address(hit.image)
        link = path.as_uri() if path else address and quote(address, safe="%/:?#[]@!$&'()*+,=")
        name = Text(plain(hit.image.replace("\\", "/").rstrip("/").rpartition("/")[2]))
        parts = parts[1:] if hit.id == hit.image else parts
        name.stylize(Style(link=link, underline=bool(link)))
        parts.append(name)
    label = Text("  ").join(parts)
    label.stylize("dim")
    return label


def _picture(image: str | None, height: int) -> Text:
    """The whole picture, uncropped. Each character shows two pixels, one above the other."""
    if (data := thumbnail(image)) is None:
        return Text("no picture", "dim")
    from PIL import Image

    picture = Image.open(io.BytesIO(data))
    scale = min(3 * height / picture.width, 2 * height / picture.height)
    width, height = max(1, round(scale * picture.width)), max(1, round(scale * picture.height / 2))
    levels = picture.resize((width, 2 * height), Image.Resampling.LANCZOS).tobytes()
    colours = [Color.from_rgb(*levels[at : at + 3]) for at in range(0, len(levels), 3)]
    rows = [colours[at : at + width] for at in range(0, len(colours), width)]
    return Text("\n").join(
        Text.assemble(*(("▀", Style(color=top, bgcolor=low)) for top, low in zip(upper, lower, strict=True)))
        for upper, lower in zip(rows[::2], rows[1::2], strict=True)
    )
