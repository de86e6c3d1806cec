"""All that the reader knows of language: units, names of angles, summaries and comment marks."""

import re
from collections.abc import Iterable
from functools import lru_cache

from circwass._reading.cells import form_of, is_figure, is_value, tidy

COMMENT_MARKS = "#@%&/!"
_COMMENT = re.compile(r"\s*([#@%&!]|//(?!\S+/))")  # //server/photos is a path
_MARKED_LABEL = re.compile(r"\s*([#@%&!]\w|# \d+$|#{4,}$)")
_RULE = re.compile(r"(?=[+:| ]*+[-=_*]{3})[-=_+*:| ]*+|```\w*")
# In a comment, a keyword may introduce the names: "#! FIELDS time phi".
_KEYWORD = re.compile(r"(?i)(fields|columns|cols|names|variables|header|units)\b\s*[:=]?\s*")

_DEGREES = r"(°|\bdeg(s|rees?|rés?|t)?\b|\bgrad(os|i)?\b)(?! ?([cfk]|celsius|fahrenheit)\b)"
_TENS = r"\b(10'?s|tens)( of)?( an?)? ?|\bde[ck]a-?"
_TENTHS = r"\b(10ths|tenths|1/10|0[.,]1)( of)?( an?)? ?"
_SCALED = re.compile(r"(°|deg\w*)\)? ?[*x×/] ?10+\b|[*x×/] ?10+\)? ?\(?(°|deg)|\btens\b|\btenths\b")  # noqa: RUF001
_UNITS = {
    "degrees": _DEGREES,
    "radians": r"\brad(s|ians?)?\b",
    "hours": r"\b(hours?|hrs?)\b|[(\[]h[)\]]| h$|^h$",
}
_UNIT_CELL = re.compile(
    rf"({_TENS}|{_TENTHS})?(°|deg(s|rees?)?)[ _]?([cftmn]|true|north|from north)?|rad(ians?)?"
    r"|h|hrs?|hours|hh:?mm(:ss)?|m/s|km/h|mph|kts?|knots|[(\[].*[)\]]"
)
_ANGLES = re.compile("angle|dir|bearing|heading|azimuth|phase|time|theta|trend|strike")

_LABEL = re.compile(r"\b(site|station|plot|id|name|label|ring|tag|sample|species)\b")
_MEASURE = re.compile(
    r"\b(speed|depth|height|length|dist(ance)?|mass|weight|temp(erature)?|count)\b"
)

_STATISTICS = (
    "mean|average|avg|median|total|totals|subtotal|sum|summary|std dev|stddev|stdev"
    "|standard deviation|standard error|variance|mittelwert|summe|moyenne|promedio|gemiddelde"
)
_SIGNS_OF_NO_DATA = [*"#@%&!", "//", "--", "==", "__", "**", "``", "std", *_STATISTICS.split("|")]
_SUMMARY = re.compile(
    rf"((circular|circ|grand|overall|vector|sample) )?({_STATISTICS})"
    r"( (direction|angle|bearing|value|vector|time|statistics|deg|degrees|of .*))*"
)
_MENTION = re.compile(rf"\b({_STATISTICS}|resultant)\b")
# These are also the names of sites, states and dogs.
_SUMMARY_OR_NAME = re.compile(
    r"n|count|sample size|s ?d|s ?e ?m?|std|var|min|max|minimum|maximum|range|mode|r|all|media"
    r"|kappa|rayleigh.*|(25|50|75)%|9[059] ?% ?(c ?[il]|conf).*"
)


def unit_in_name(name: str) -> str | float | None:
    """Return the one angular unit that a column's name mentions."""
    words = tidy(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)).replace("_", " ")
    for scale, period in ((_TENS, 36.0), (_TENTHS, 3600.0)):
        if re.search(rf"({scale})\(?(°|deg|grad)|(°|deg\w*),? \(?(in )?({scale})\)?$", words):
            return period
    if _SCALED.search(words):
        return None  # "deg x 10" is written for tens and for tenths
    if re.search(r"\bhhmm\b", words):
        return "hhmm"
    units = [unit for unit, pattern in _UNITS.items() if re.search(pattern, words)]
    return units[0] if len(units) == 1 else None


def names_angles(name: str) -> bool:
    return bool(unit_in_name(name) or _ANGLES.search(tidy(name)))


def belies(cells: list[str], name: str) -> bool:
    """Tell a column that can hardly have this name: fractions are no sites, and words no depths."""
    words = tidy(name).replace("_", " ")
    if _MEASURE.search(words):
        return set(map(form_of, cells)) <= {"word", "mistyped", "compass"}
    return bool(_LABEL.search(words)) and any(re.fullmatch(r"-?\d+[.,]\d*[1-9]", c) for c in cells)


def are_units(cells: list[str]) -> bool:
    """Tell whether a row under the header gives the columns' units."""
    texts = [tidy(cell) for cell in cells]
    return any(map(_UNIT_CELL.fullmatch, texts)) and not any(map(is_figure, texts))


@lru_cache(maxsize=2**12)
def summary_in(label: str) -> str | None:
    """Return "sure" for a label such as Mean, "hint" for North average, or "doubtful" for Max."""
    # Reduce "Std._Dev. (deg):" to "std dev".
    text = " ".join(re.split(r"[ _.*]+", re.sub(r"[:=(\[].*", "", tidy(label)))).strip()
    if _MENTION.search(text):
        return "sure" if _SUMMARY.fullmatch(text) else "hint"
    return "doubtful" if _SUMMARY_OR_NAME.fullmatch(text) else None


def may_be_no_data(labels: Iterable[str]) -> bool:
    """Tell whether any label may begin a comment, a rule or a sure summary."""
    text = "\n".join(labels).casefold()
    return any(sign in text for sign in _SIGNS_OF_NO_DATA)


def is_marked(cell: str) -> bool:
    """Tell whether a cell begins as a comment does. A spreadsheet's #N/A does not."""
    return bool(_COMMENT.match(cell)) and form_of(cell) != "missing"


def is_comment(cells: list[str]) -> bool:
    """Tell a comment or a rule. A row such as "#A2,7.5" may be data in spite of its mark."""
    if not is_marked(cells[0]):
        return is_rule(cells)
    return not (_MARKED_LABEL.match(cells[0]) and any(map(is_value, cells[1:])))


def is_rule(cells: list[str]) -> bool:
    """Tell whether a row is a line drawn across the table."""
    return bool(_RULE.fullmatch(" ".join(cells))) and {"-", "--"}.isdisjoint(map(str.strip, cells))


def has_keyword(cells: list[str]) -> bool:
    """Tell a comment that says that it names the columns."""
    found = _KEYWORD.match(" ".join(cells).lstrip(COMMENT_MARKS + " "))
    return found is not None and is_marked(cells[0]) and found[1].lower() != "units"


def names_in_comment(cells: list[str], width: int) -> list[str] | None:
    """Return the names that a comment gives to so many columns, if it gives one to each."""
    if cells[0].lstrip().startswith("@"):
        return None  # a setting for a plot
    text = "\n".join(cells).lstrip(COMMENT_MARKS + " \n")
    keyword = _KEYWORD.match(text)
    text = text[keyword.end() :] if keyword else text
    # A comment may part its names otherwise than the table does, and the mark may be a name.
    words = re.split(r"[,;\s]+(?![(\[])", text.strip())
    is_keyword = words[0].isupper() or words[0].endswith(":")
    for names in text.split("\n"), words, words[1:] * is_keyword, cells:
        is_one_each = len(names) >= width and all(names[1:width]) and not any(names[width:])
        if is_one_each and "=" not in names:
            return names[:width]
    return None
