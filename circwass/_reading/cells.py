"""The value in one cell: a number, a time of day or a compass point."""

import math
import re
import unicodedata
from typing import NamedTuple

MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "-", "--", ".", "?"}
_POINTS = re.findall(r"\w+", "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw")
_SPELLINGS = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-")
    | dict.fromkeys("\u00ba\u02da", "°")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", "")
    | {"\u2032": "'", "\u2019": "'", "\u2033": '"'}
)
_NUMBER = re.compile(
    r"([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?) ?(°|deg(?:rees?)?|rad(?:ians?)?|h)?"
)
_GROUPED = {".": r"\d{1,3}([, ']\d{3})+(\.\d*)?", ",": r"\d{1,3}([. ']\d{3})+(,\d*)?"}
_SEXAGESIMAL = re.compile(r"(-?)(\d+)° ?([0-5]?\d(?:\.\d+)?)'(?: ?([0-5]?\d(?:\.\d+)?)\")?")
_DATE = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}(?:t|,? )")
_CLOCK = re.compile(r"(\d\d?)(?:[:h]([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?)? ?(?:([ap])\.? ?m\.?|z)?")


class Value(NamedTuple):
    """`form` is "number", a unit written in the cell, "clock", "timestamp" or "compass"."""

    number: float
    form: str
    decimal: str = ""


def tidy(text: str) -> str:
    """Reduce the spellings of a cell or a name to one."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_SPELLINGS))
    return " ".join(text.casefold().split())


def parse(text: str, decimal: str | None = None) -> Value | None:
    """Read tidied text; None if it is not a value."""
    text = text.removeprefix("'")  # a spreadsheet's mark for a number stored as text
    if decimal and re.fullmatch(_GROUPED[decimal], text):
        text = re.sub(rf"[^\d{decimal}]", "", text)
    if found := _NUMBER.fullmatch(text):
        number = float(found[1].replace(",", "."))
        form = {"°": "degrees", "d": "degrees", "r": "radians", "h": "hours"}.get(
            (found[2] or " ")[0]
        )
        mark = "," if "," in text else "." if "." in text else ""
        return Value(number, form or "number", mark) if math.isfinite(number) else None
    if found := _SEXAGESIMAL.fullmatch(text):
        size = int(found[2]) + float(found[3]) / 60 + float(found[4] or 0) / 3600
        return Value(-size if found[1] else size, "degrees")
    if date := _DATE.match(text):
        return _time_of_day(text[date.end() :], "timestamp")
    point = re.sub(r"(?<=n)orth|(?<=s)outh|(?<=e)ast|(?<=w)est|[- ]", "", text)
    if point in _POINTS:
        return Value(22.5 * _POINTS.index(point), "compass")
    return _time_of_day({"noon": "12:00", "midnight": "0:00"}.get(text, text), "clock")


def _time_of_day(text: str, form: str) -> Value | None:
    found = _CLOCK.fullmatch(text)
    if not found or not (found[2] or found[4]):
        return None
    hours = int(found[1])
    if found[4]:
        if hours > 12:
            return None
        hours = hours % 12 + 12 * (found[4] == "p")
    time = hours + int(found[2] or 0) / 60 + float((found[3] or "0").replace(",", ".")) / 3600
    return Value(time, form) if time <= 24 else None


def is_value(text: str) -> bool:
    return parse(tidy(text)) is not None


def unit_in_name(name: str) -> str | None:
    """Return the one angular unit that a column's name mentions."""
    words = tidy(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)).replace("_", " ")
    patterns = {
        "degrees": r"(°|\bdeg(s|rees?|rés?)?\b|\bgrad(os|i)?\b)(?! ?([cfk]|celsius|fahrenheit)\b)",
        "radians": r"\brad(s|ians?)?\b",
        "hours": r"\b(hours?|hrs?)\b|[(\[]h[)\]]| h$",
    }
    units = [unit for unit, pattern in patterns.items() if re.search(pattern, words)]
    return units[0] if len(units) == 1 else None
