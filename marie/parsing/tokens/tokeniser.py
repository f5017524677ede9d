"""The tokeniser: from plain text to runs of tokens, a run for each sentence."""

import re
from functools import cache
from typing import Final

from marie.parsing.tokens.format_reader import FormatReader, number_words, rules_by_opening
from marie.parsing.tokens.plain_text import PlainText
from marie.parsing.tokens.token import Token
from marie.words.data import data_lines
from marie.words.formats.rules import opening
from marie.words.lexicon import Lexicon
from marie.words.patterns import lazily
from marie.words.word_classes import word_classes
from marie.words.word_lists import any_word_of, word_list

LEADING: Final = "leading"
MIDDLE: Final = "middle"
STATE: Final = "state"


class Stops:
    def __init__(self) -> None:
        self.kinds: dict[str, str] = {}
        self.openers: set[str] = set()
        for _, line in data_lines("formats/stops.txt"):
            kind, _, listed = line.partition(": ")
            if kind == "openers":
                self.openers.update(listed.split(", "))
            else:
                self.kinds.update(dict.fromkeys(listed.split(", "), kind))

    def ends_sentence(self, kind: str, gap: str, following: str) -> bool:
        """Whether an abbreviation's stop also ends the sentence, given the space and the word after it."""
        if kind == LEADING or not gap or not following[:1].isupper():
            return False
        return (
            kind != MIDDLE
            or len(gap) > 1
            or (following.lower() in self.openers and following != following.upper())
            or following == "A"
        )


@cache
def stops() -> Stops:
    return Stops()


# The first group is the usual case: letters with nothing attached.
_PIECE: Final = re.compile(r"([a-z]+)(?![^ ,;)])|\n[ ]*\n|\S")
_ADDRESS: Final = lazily(
    r"(?:https?://|www\.)[^\s<>\"]*[^\s<>\".,;:!?)\]']|[\w.]{1,64}@[\w-]{1,64}\.[\w.]*\w"
)
_DOTTED: Final = lazily(
    rf"(?:(?:{any_word_of('spaced')}|(?<=, ){any_word_of('spaced place')})(?=\.)"
    rf"|{any_word_of('dotted')}|[a-z](?:\.[a-z]){{1,7}})(?![^\W_])"
)
_WORD: Final = lazily(r"[^\W_]+(?:(?:['-]|(?<=[0-9])\.(?=[0-9])|(?<=[0-9][a-z])/(?=[a-z]\b))[^\W_]+)*")
_JOINED: Final = lazily(r"[a-z]{1,4}[/&][^\W_]{1,12}(?:-[^\W_]{1,12}){0,3}|w/")
_DESIGNATION: Final = lazily(r"(?:an|[a-z]{1,2})/[a-z]{1,4}-?[0-9].*|[a-z]/[a-z]{1,4}|[a-z]{1,2}&[a-z]{1,2}")
_CLITIC: Final = lazily(rf"(?<=.){any_word_of('clitic')}$")
_AFTER_HANGING_HYPHEN: Final = lazily(rf" {any_word_of('after hanging hyphen')}\b")
_SIGN: Final = lazily(r"-+|\.(?: ?\.)+|''|``|(?<=\w)\?s\b|[!?]+|'s\b|.")
_FOLLOWING: Final = lazily(r"[\"')\]]{0,3}(\s{0,9})[\"'(\[]{0,3}(\w{0,20})")
# A question mark is what a wrong encoding leaves of a curly apostrophe.
_SIGN_WORDS: Final = {"&": "and", "/": "and", "''": '"', "``": '"', "`": "'", "?s": "'s"}
_COUNTED: Final = lazily(r"([0-9]{1,2})(-[a-z]{3,}(?:-[a-z]+)*)")
_LONGEST_CLIPPING: Final = 6


class Tokeniser:
    """Reads one text. The offsets of its tokens point into the plain text."""

    def __init__(self, plain: PlainText, lexicon: Lexicon) -> None:
        self._plain = plain
        self._text = plain.text
        self._lexicon = lexicon
        self._formats = FormatReader(plain, lexicon)
        self._runs: list[list[Token]] = []
        self._run: list[Token] = []
        self._quoted = ""  # the quotation marks that are open

    def runs(self) -> list[list[Token]]:
        """The tokens of each sentence, without its final stop."""
        text, written, openings = self._text, self._plain.written, rules_by_opening()
        at = 0
        while piece := _PIECE.search(text, at):
            start, at = piece.span()
            word = piece[1]
            if word and word not in openings:
                self._run.append(Token(written(start, at), start, at, word))
            elif text[start] == "\n":
                self._end_sentence()
            else:
                at = self._format(start) or (
                    self._word(start) if text[start].isalnum() else self._sign(start)
                )
        self._end_sentence()
        return self._runs

    def _add(self, start: int, end: int, word: str = "") -> int:
        self._run.append(Token(self._plain.written(start, end), start, end, word or self._text[start:end]))
        return end

    def _end_sentence(self) -> None:
        if self._run:
            self._runs.append(self._run)
            self._run = []

    def _following(self, end: int) -> tuple[str, str]:
        """The space after a stop, and the next word as it is written."""
        found = _FOLLOWING.match(self._text, end)
        if found is None or not found[2]:
            return " ", ""
        return found[1], self._plain.written(*found.span(2))

    # Formats

    def _format(self, start: int) -> int:
        text = self._text
        if opening(text, start) not in rules_by_opening():
            return 0
        if text[start] in ".-'" and start and text[start - 1] not in " ([\n":
            return 0
        token = self._formats.read(start, self._run, self._quoted)
        if token is None:
            return 0
        self._add_format(token)
        if text[token.end - 1] == "." and self._stop_ends_sentence(token):
            self._end_sentence()
        return token.end + (
            text[token.end : token.end + 1] == "-" and text[token.end + 1 : token.end + 2].isalpha()
        )

    def _stop_ends_sentence(self, token: Token) -> bool:
        """A position ends its phrase, so only a small word can go on from it, whatever the letter case."""
        gap, following = self._following(token.end)
        if token.value is not None and token.value.type == "position" and following.islower():
            return following not in word_classes().closed or following in word_list("article")
        return stops().ends_sentence(MIDDLE, gap, following)

    def _add_format(self, token: Token) -> None:
        """A label that ends a phrase stays a word, so that "launch pad 39A" holds a launch pad."""
        if token.head and self._run and self._lexicon.entries(f"{self._run[-1].word} {token.head}"):
            label = opening(self._text, token.start)
            rest = self._text[token.start + len(label) : token.end].lstrip(" .-")
            self._add(token.start, token.start + len(label), token.head)
            token.start, token.head = token.end - len(rest), ""
            token.text = self._plain.written(token.start, token.end)
        self._run.append(token)

    # Words

    def _word(self, start: int) -> int:
        text = self._text
        if dotted := _DOTTED.match(text, start):
            return self._abbreviation(start, dotted.end(), dotted[0].replace(" ", ""))
        found = _WORD.match(text, start)
        end = found.end() if found else start + 1
        after = text[end : end + 1]
        if after in (":", ".", "@") and (address := _ADDRESS.match(text, start)):
            return self._add(start, address.end())
        if after in ("/", "&") and (joined := self._joined(start)):
            return self._add(start, joined)
        word = text[start:end]
        if "'" in word and not self._lexicon.expansion(word) and (clitic := _CLITIC.search(word)):
            return self._add(self._add(start, start + clitic.start()), end)
        if after == "." and text[end + 1 : end + 2] != "." and self._keeps_stop(start, end):
            return self._abbreviation(start, end, word)
        return self._add(start, end, _with_number_spelled(word) if word[0].isdigit() else word)

    def _joined(self, start: int) -> int:
        """The end of one word with a slash or an ampersand in it: w/o, a/c, F/A-18, B&O."""
        found = _JOINED.match(self._text, start)
        if found is None or (self._text[found.end() : found.end() + 1].isalnum() and found[0] != "w/"):
            return 0
        word = found[0]
        if word in word_classes().closed or self._lexicon.expansion(word) or self._lexicon.entries(word):
            return found.end()
        if word.startswith("w/"):
            return start + 2
        return found.end() if _DESIGNATION.fullmatch(word) else 0

    def _keeps_stop(self, start: int, end: int) -> bool:
        word = self._text[start:end]
        kind = stops().kinds.get(word)
        if kind == STATE:
            return (
                bool(self._run) and self._run[-1].word == "," and self._plain.written(start, end)[0].isupper()
            )
        if kind or self._lexicon.expansion(word + "."):
            return True
        if not word.isalpha() or len(word) > _LONGEST_CLIPPING:
            return False
        if len(word) == 1 or self._text[end + 1 : end + 2] in (",", ";", ":"):
            return True
        # An unknown word before a small letter was cut short: "stor. lot".
        known = word in word_classes().closed or self._lexicon.entries(word)
        return not known and self._following(end + 1)[1][:1].islower()

    def _abbreviation(self, start: int, end: int, word: str) -> int:
        stopped = self._text[end : end + 1] == "."
        gap, following = self._following(end + stopped)
        kind = stops().kinds.get(word, MIDDLE)
        if len(word) == 1 and (following.lower() not in stops().openers or len(following) == 1):
            kind = LEADING
        elif "." in word and self._run and self._run[-1].word in word_list("before initials"):
            kind = MIDDLE  # "the N.C. Smith farm"
        self._add(start, end + stopped, self._dotted(word, following) if "." in word else word)
        if stopped and stops().ends_sentence(kind, gap, following):
            self._end_sentence()
        return end + stopped

    def _dotted(self, letters: str, following: str) -> str:
        """Y.M.C.A. is YMCA, but initials and the lexicon's own spellings keep their stops."""
        word, bare = letters + ".", letters.replace(".", "")
        listed = letters in stops().kinds or self._lexicon.expansion(word) or self._lexicon.expansion(letters)
        return word if listed or len(bare) < (4 if following[:1].isupper() else 3) else bare

    # Signs

    def _sign(self, start: int) -> int:
        found = _SIGN.match(self._text, start)
        end = found.end() if found else start + 1
        sign = self._text[start:end]
        word = _SIGN_WORDS.get(sign, sign)
        if sign == "." or sign[-1] in "!?":
            return self._stop(start, end)
        if sign[0] == "-":
            if (
                sign == "-"
                and self._text[start - 1 : start].isalnum()
                and _AFTER_HANGING_HYPHEN.match(self._text, end)
            ):
                return end  # "left- and right-hand"
            word = "--"
        elif sign[0] == ".":
            word = "..."
        elif word in ('"', "'"):
            word = self._quote(start, end, word)
        elif sign == "_":
            return end
        return self._add(start, end, word)

    def _quote(self, start: int, end: int, mark: str) -> str:
        """Every quotation mark reads as a double one; a lone apostrophe stays."""
        opens = not self._text[start - 1 : start].strip(" \n([:-") and self._text[end : end + 1].isalnum()
        if mark in self._quoted and not opens:
            self._quoted = self._quoted.replace(mark, "")
        elif opens:
            self._quoted += mark if mark not in self._quoted else ""
        elif mark == "'":
            return mark
        return '"'

    def _stop(self, start: int, end: int) -> int:
        """A question mark may only cast doubt: "church basement? with altar"."""
        if self._text[start - 1 : end] == " ?" and self._text[end : end + 1].isalnum():
            return end  # what a wrong encoding leaves of a curly quotation mark
        following = self._following(end)[1]
        goes_on = self._text[end : end + 2].lstrip("\"'")[:1] in (",", ";", ")", "]")
        if not goes_on and not (following[:1].islower() and (self._text[start] != "." or self._quoted)):
            self._end_sentence()
        elif self._text[start] == "." and self._text[end : end + 1] in (")", "]") and following[:1].isupper():
            end = self._add(end, end + 1)
            self._end_sentence()
        return end


def _with_number_spelled(word: str) -> str:
    """4-engine and four-engine are one word."""
    counted = _COUNTED.fullmatch(word)
    return number_words().get(counted[1], counted[1]) + counted[2] if counted else word
