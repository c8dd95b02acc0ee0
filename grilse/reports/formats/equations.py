"""Typeset equations. The PDF engine flattens MathML, so pages show them as SVG."""

from functools import cache


@cache
def equation_svg(latex: str) -> str:
    import ziamath

    ziamath.config.svg2 = False
    ziamath.config.precision = 2
    return str(ziamath.Latex(latex.replace(r"\times", r"\:\times\:"), size=15).svg())
