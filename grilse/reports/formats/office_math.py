"""Equations in Word's own notation (Office Math), so that they can be edited there."""

from html import escape
from xml.etree.ElementTree import Element

from grilse.reports.formats.equations import SUM, is_sum, is_word, parse, text_of

_NAMESPACE = "http://schemas.openxmlformats.org/officeDocument/2006/math"
_STRUCTURES = {
    "mfrac": ("f", "num", "den"),
    "msub": ("sSub", "e", "sub"),
    "msup": ("sSup", "e", "sup"),
}


def office_math(latex: str) -> str:
    return f'<m:oMath xmlns:m="{_NAMESPACE}">{_sequence(parse(latex))}</m:oMath>'


def _tag(name: str, content: str) -> str:
    return f"<m:{name}>{content}</m:{name}>"


def _sequence(nodes: list[Element]) -> str:
    """Word puts what is summed inside the sum, where MathML has it follow."""
    for place, node in enumerate(nodes):
        if is_sum(node):
            properties = f'<m:chr m:val="{SUM}"/><m:limLoc m:val="undOvr"/><m:supHide m:val="1"/>'
            parts = _tag("naryPr", properties) + _tag("sub", _node(node[1])) + _tag("sup", "")
            summed = _tag("nary", parts + _tag("e", _sequence(nodes[place + 1 :])))
            return _sequence(nodes[:place]) + summed
    return "".join(map(_node, nodes))


def _node(node: Element) -> str:
    if node.tag in _STRUCTURES:
        name, *parts = _STRUCTURES[node.tag]
        return _tag(name, "".join(_tag(p, _node(c)) for p, c in zip(parts, node, strict=True)))
    if len(node):
        return _sequence(list(node))
    text = text_of(node)
    # Words are plain text. So are brackets, which LibreOffice would otherwise try to pair.
    properties = _tag("rPr", "<m:nor/>") if is_word(node) or text in ("(", ")") else ""
    return _tag("r", f'{properties}<m:t xml:space="preserve">{escape(text)}</m:t>')
