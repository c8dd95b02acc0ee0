import re

import pytest

from tests.published.figure import number
from tests.published.page import PAGE, SECTIONS, refreshed


@pytest.mark.parametrize(
    "figure",
    [
        pytest.param(figure, id=f"{section}: {figure.name}")
        for section, figures in SECTIONS.items()
        for figure in figures
    ],
)
def test_figure(figure):
    assert figure.compute() == pytest.approx(number(figure.expected), abs=figure.tolerance)


def test_the_manual_page_is_current():
    """An optimum's last digit can differ between machines, so numbers need only agree to 1e-5."""

    def parts(page):
        pieces = re.split(r"(\d[\d,]{6,})", page)
        return pieces[::2], [number(digits) for digits in pieces[1::2]]

    text = PAGE.read_text(encoding="utf-8")
    (words, numbers), (fresh_words, fresh_numbers) = parts(text), parts(refreshed(text))
    remedy = "Run: python -m tests.published.page"
    assert words == fresh_words, remedy
    assert numbers == pytest.approx(fresh_numbers, rel=1e-5), remedy
