"""One spelling for text, however it was saved."""

import html
import re
import unicodedata

_ENTITY = re.compile(r"&(?:#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|[A-Za-z][A-Za-z0-9]{1,30});")
_BLOCKS = "p|div|br|li|ul|ol|tr|td|table|h[1-6]|blockquote|hr"
_INLINE = "a|b|i|u|em|strong|span|small|sub|sup|cite|font|img"
_TAG = re.compile(rf"</?(?:({_BLOCKS})|{_INLINE})(?:\s+[\w:-]+\s*=[^<>]*|\s*/?)>", re.IGNORECASE)
_PLAIN = str.maketrans({"\0": None, "\ufeff": None, "\u200b": None, "\xa0": " ", "\u202f": " ", "\r": "\n"})


def tidy(text: str) -> str:
    """Composed accents, plain spaces, one kind of line break, and no padding."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text.replace("\r\n", "\n").translate(_PLAIN))
    return text.strip()


def prose(text: str) -> str:
    """Tidy text with the character references of a web page, such as &#39;, written out."""
    return tidy(_ENTITY.sub(_character, text) if "&" in text else text)


def without_tags(text: str) -> str:
    """Text without the tags of HTML. A paragraph becomes a line."""
    if "<" not in text or not _TAG.search(text):
        return text
    lines = _TAG.sub(lambda tag: "\n" if tag[1] else "", text).split("\n")
    return "\n".join(filter(None, map(str.strip, lines)))


def _character(reference: re.Match[str]) -> str:
    character = html.unescape(reference[0])
    return character if len(character) == 1 else reference[0]  # "&notes;" is not "&not" and "es;"
