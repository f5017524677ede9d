"""Draw the sample's pictures from scenes.def and shapes.svg. Needs `pip install resvg-py`."""

import io
from collections.abc import Iterator
from pathlib import Path

import resvg_py
from PIL import Image, ImageOps

HERE = Path(__file__).parent
COLOURS = {
    "azure": "#7dbbe6", "blue": "#3f7fd0", "brown": "#7a5238", "clay": "#c98a62", "cream": "#fbeecb",
    "dark": "#7a4e33", "fair": "#f0c7a4", "grass": "#7fb069", "green": "#2f8f4e", "ink": "#1d2333",
    "mist": "#dcebf5", "navy": "#2f3f66", "olive": "#66754a", "orange": "#e8833a", "peach": "#f9b97f",
    "pine": "#3c6e52", "red": "#cf4436", "rose": "#eda69a", "rust": "#a5522f", "sage": "#a3c4a0",
    "sand": "#e6c88f", "sea": "#3f8fb8", "silver": "#c5ccd4", "slate": "#66748a", "steel": "#8fa1b5",
    "tan": "#c68e63", "tarmac": "#555b66", "teal": "#2f8f8f", "violet": "#62568f", "white": "#ffffff",
    "yellow": "#f0c24b",
}  # fmt: skip


def scenes() -> Iterator[tuple[str, list[str]]]:
    """Each picture's id and shapes. Only a picture's id has a hyphen."""
    known: dict[str, list[str]] = {}
    for line in (HERE / "scenes.def").read_text().splitlines():
        if line and not line.startswith("#"):
            name, parts = line.split(": ")
            known[name] = [
                shape
                for part in parts.split(", ")
                for shape in (known[part[1:]] if part[0] == "@" else [part])
            ]
            if "-" in name:
                yield name, known[name]


def element(shape: str) -> str:
    name, *words = shape.split()
    numbers = [float(word) for word in words if word not in COLOURS]
    colours = [COLOURS[word] for word in words if word in COLOURS]
    x, y, scale, degrees = numbers + [0, 0, 1, 0][len(numbers) :]
    paint = " ".join(f'{role}="{colour}"' for role, colour in zip(("color", "fill"), colours, strict=False))
    place = f"translate({x} {y}) rotate({degrees}) scale({scale} {abs(scale)})"
    return f'<use href="#{name}" transform="{place}" {paint}/>'


def draw(shapes: list[str]) -> Image.Image:
    body = "".join(element(shape) for shape in shapes if shape != "sepia")
    svg = (
        (HERE / "shapes.svg")
        .read_text()
        .replace("<svg", '<svg width="720" height="480" viewBox="0 0 300 200"')
    )
    png = resvg_py.svg_to_bytes(svg_string=svg.replace("</svg>", body + "</svg>"), skip_system_fonts=True)
    picture = Image.open(io.BytesIO(bytes(png))).convert("RGB")
    if "sepia" in shapes:
        return ImageOps.colorize(picture.convert("L"), "#1c140d", "#fbf3e2", "#96805f")
    return picture


if __name__ == "__main__":
    for name, shapes in scenes():
        draw(shapes).save(HERE.parent / "pictures" / f"{name}.webp", quality=80)
