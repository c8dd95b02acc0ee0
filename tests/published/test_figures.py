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
    text = PAGE.read_text(encoding="utf-8")
    assert text == refreshed(text), "Run: python -m tests.published.page"
