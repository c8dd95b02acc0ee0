"""Results on standard output, and progress on standard error."""

import json
import re
import sys
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_QUIET_S = 5.0


def say(text: str = "") -> None:
    """Control characters in users' text are shown, never sent to the terminal."""
    print(visible(text))


def tell(text: str) -> None:
    print(visible(text), file=sys.stderr, flush=True)


def visible(text: str) -> str:
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)


def say_json(value: object) -> None:
    print(json.dumps(value, indent=2, ensure_ascii=False, default=str))


def say_table(
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    indent: str = "",
    right: Collection[int] = (),
) -> None:
    """`right` holds the positions of the columns of figures."""
    lines = [header, *(["" if cell is None else str(cell) for cell in row] for row in rows)]
    widths = [max(len(line[n]) for line in lines) for n in range(len(header))]
    for line in lines:
        cells = (f"{cell:{'>' if n in right else '<'}{widths[n]}}" for n, cell in enumerate(line))
        say(indent + "  ".join(cells).rstrip())


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


@contextmanager
def progress(work: str) -> Iterator[Callable[[int, int, str], None]]:
    """A bar on a terminal; elsewhere a line every few seconds, so quick work says nothing."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.markup import escape
        from rich.progress import Progress

        with Progress(console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task(work, total=None)
            yield lambda done, total, name: bar.update(
                task, completed=done, total=total, description=escape(f"{work} {visible(name)}")
            )
        return
    last = time.monotonic()

    def report(done: int, total: int, name: str) -> None:
        nonlocal last
        if time.monotonic() - last > _QUIET_S:
            last = time.monotonic()
            tell(f"{work} {name} ({done:,} of {total:,} done)")

    yield report
