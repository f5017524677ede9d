"""The fields that a keyword query can name, and the text of each. Workers import this, and not Whoosh."""

import re

from marie.caption import Caption
from marie.words.data import fold
from marie.words.fields import field_name, field_values, searched_fields

# A run of letters and digits, or one character of a script that is written without spaces.
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"
WORD = re.compile(rf"[{_UNSPACED}]|[^\W_{_UNSPACED}]+")
SEARCHED = "searched-fields"  # places, people and alt text
DEFAULT_FIELDS = ("text", "title", "keywords", SEARCHED)
OWN_FIELDS = ("text", "title", "keywords", "id", "date", "image")
IMPORTED = "field_"  # the prefix of the source's other columns
BREAK = "\x1f"  # between the values of a field


def field_texts(caption: Caption) -> dict[str, str]:
    """Each field that has any text, folded."""
    values = {name: getattr(caption, name) for name in OWN_FIELDS}
    values |= {IMPORTED + field_name(name): value for name, value in caption.fields.items()}
    values[SEARCHED] = [each.text for each in searched_fields(caption)]
    texts = {name: BREAK.join(map(str, field_values(value))) for name, value in values.items() if value != ()}
    return {name: fold(text.encode(errors="replace").decode()) for name, text in texts.items() if text}
