"""Emphasis and cross-references inside a plain string.

The marks are Unicode noncharacters, which are reserved for a program's own use. Sentences can
therefore be joined and formatted like any string, and nothing a user writes is taken for markup.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

_OPEN, _NAMED, _CLOSE = "\ufdd0", "\ufdd1", "\ufdd2"
_MARK = re.compile(f"{_OPEN}(i|b|sub|sup|ref){_NAMED}|({_CLOSE})")
_TAG = re.compile("<(/?)(i|b|sub|sup)>")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufdd0-\ufdef\ufffe\uffff]")


class Run(NamedTuple):
    text: str
    styles: tuple[str, ...]
    """Any of `i`, `b`, `sub` and `sup`; with `ref`, the text is the key of a table or figure."""


def styled(style: str, text: str) -> str:
    return f"{_OPEN}{style}{_NAMED}{text}{_CLOSE}"


def italic(text: str) -> str:
    return styled("i", text)


def bold(text: str) -> str:
    return styled("b", text)


def ref(key: str) -> str:
    """Stands for `Table 3`, `Figure 2` or `Equation 1`, whichever has this key."""
    return styled("ref", key)


def from_tags(message: str) -> str:
    """Turn the `<i>`, `<b>`, `<sub>` and `<sup>` of one of our own messages into marks."""
    return _TAG.sub(lambda tag: _CLOSE if tag[1] else f"{_OPEN}{tag[2]}{_NAMED}", message)


def printable(text: str) -> str:
    """Without marks, or the control characters that XML cannot hold."""
    return _UNPRINTABLE.sub("", text)


def runs(text: str) -> Iterator[Run]:
    styles: tuple[str, ...] = ()
    start = 0
    for mark in _MARK.finditer(text):
        if mark.start() > start:
            yield Run(printable(text[start : mark.start()]), styles)
        styles = styles[:-1] if mark[2] else (*styles, mark[1])
        start = mark.end()
    if start < len(text):
        yield Run(printable(text[start:]), styles)


def plain(text: str) -> str:
    """The words alone, without cross-references."""
    return "".join(run.text for run in runs(text) if "ref" not in run.styles)
