"""The shapes of each kind of mark, in a plot and in the legend."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from grilse.reports.charts.marks import (
    INK,
    WHITE,
    Band,
    Bars,
    Level,
    Line,
    Mark,
    Points,
    Position,
    Whiskers,
)
from grilse.reports.charts.scales import Scale, as_number
from grilse.reports.charts.shapes import Dots, Fill, Point, Shape, Stroke

_DASHES = {"solid": (), "dashed": (5, 2.5), "dotted": (1.2, 1.8), "dashdot": (6, 2, 1.2, 2)}
_CORNERS = {
    "square": ((-2, -2), (2, -2), (2, 2), (-2, 2)),
    "triangle": ((0, -3), (2.8, 2.1), (-2.8, 2.1)),
    "diamond": ((0, -3.2), (3, 0), (0, 3.2), (-3, 0)),
}


@dataclass(frozen=True)
class Plot:
    """A plotting area on the page."""

    left: float
    top: float
    width: float
    height: float
    x: Scale
    y: Scale
    flipped: bool = False

    def place(self, x: float, y: float) -> Point:
        along, up = self.x.share(x), self.y.share(y)
        across, down = (up, along) if self.flipped else (along, 1 - up)
        return self.left + across * self.width, self.top + down * self.height


def stretches(*series: Sequence[Position]) -> list[list[tuple[float, ...]]]:
    """The runs of positions at which every series has a value."""
    rows = [tuple(map(as_number, row)) for row in zip(*series, strict=True)]
    return [
        [tuple(value for value in row if value is not None) for row in run]
        for complete, run in groupby(rows, lambda row: None not in row)
        if complete
    ]


def complete(*series: Sequence[Position]) -> list[tuple[float, ...]]:
    return [row for stretch in stretches(*series) for row in stretch]


def _bar_corners(bars: Bars) -> list[list[Point]]:
    half = bars.width / 2
    return [
        [(x - half, base), (x - half, base + y), (x + half, base + y), (x + half, base)]
        for x, y, base in complete(bars.x, bars.y, [b or 0 for b in bars.base or [0] * len(bars.x)])
    ]


def extent(mark: Mark) -> tuple[list[float], list[float]]:
    """The values that the two axes must cover."""
    match mark:
        case Level():
            value = [as_number(mark.value) or 0]
            return (value, []) if mark.of_x else ([], value)
        case Bars():
            points = [corner for bar in _bar_corners(mark) for corner in bar]
        case Band() | Whiskers():
            points = [(x, y) for x, *ends in complete(mark.x, mark.low, mark.high) for y in ends]
        case _:
            points = [(x, y) for x, y in complete(mark.x, mark.y)]
    return [x for x, _ in points], [y for _, y in points]


def draw_mark(mark: Mark, plot: Plot) -> list[Shape]:
    place: Callable[..., Point] = plot.place
    match mark:
        case Line():
            paths = [[place(*point) for point in run] for run in stretches(mark.x, mark.y)]
            line = Stroke(
                [p for p in paths if len(p) > 1], mark.colour, mark.width, _DASHES[mark.dash]
            )
            if mark.marker:
                return [
                    line,
                    *draw_mark(Points(mark.x, mark.y, "", mark.colour, mark.marker), plot),
                ]
            return [line, Dots([p[0] for p in paths if len(p) == 1], mark.colour, 2 * mark.width)]
        case Points():
            return _markers(mark, [place(*point) for point in complete(mark.x, mark.y)])
        case Bars():
            bars = [[place(*corner) for corner in bar] for bar in _bar_corners(mark)]
            bars = [bar for bar in bars if bar[0] != bar[1]]
            return [Fill(bars, WHITE, mark.colour) if mark.hollow else Fill(bars, mark.colour)]
        case Band():
            polygons = [
                [place(x, low) for x, low, _ in run] + [place(x, high) for x, _, high in run[::-1]]
                for run in stretches(mark.x, mark.low, mark.high)
            ]
            return [Fill(polygons, mark.colour)]
        case Whiskers():
            rows = complete(mark.x, mark.low, mark.high)
            return [Stroke([[place(x, a), place(x, b)] for x, a, b in rows], mark.colour, 0.8)]
        case Level():
            value = as_number(mark.value) or 0
            ends = [place(plot.x.low, value), place(plot.x.high, value)]
            if mark.of_x:
                ends = [place(value, plot.y.low), place(value, plot.y.high)]
            return [Stroke([ends], mark.colour, 1.1, _DASHES[mark.dash])]


def _markers(mark: Points, centres: Sequence[Point]) -> list[Shape]:
    if mark.marker == "circle":
        if mark.hollow:
            return [Dots(centres, mark.colour, 5), Dots(centres, WHITE, 3.2)]
        return [Dots(centres, mark.colour, 4.4)]
    polygons = [[(x + dx, y + dy) for dx, dy in _CORNERS[mark.marker]] for x, y in centres]
    return [Fill(polygons, WHITE if mark.hollow else mark.colour, mark.colour or INK)]


KEY_WIDTH = 17


def draw_key(mark: Mark, left: float, middle: float) -> list[Shape]:
    """A sample of the mark for the legend."""
    unit = Scale(0, 1, [])
    plot = Plot(left, middle - 3.5, KEY_WIDTH, 7, unit, unit)
    match mark:
        case Line():
            line = draw_mark(replace(mark, x=[0, 1], y=[0.5, 0.5], marker=None), plot)
            marker = [Points([0.5], [0.5], "", mark.colour, mark.marker)] if mark.marker else []
            return line + [shape for points in marker for shape in draw_mark(points, plot)]
        case Points():
            return draw_mark(replace(mark, x=[0.7], y=[0.5]), plot)
        case Bars():
            return draw_mark(replace(mark, x=[0.7], y=[1], base=None, width=0.6), plot)
        case Band():
            return draw_mark(replace(mark, x=[0, 1], low=[0, 0], high=[1, 1]), plot)
        case Whiskers():
            return draw_mark(replace(mark, x=[0.7], low=[0], high=[1]), plot)
        case Level():
            return draw_mark(replace(mark, value=0.5, of_x=False), plot)
