"""Equations in Word's own notation (Office Math), so that they can be edited there."""

from html import escape, unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

_NAMESPACE = "http://schemas.openxmlformats.org/officeDocument/2006/math"
_STRUCTURES = {
    "mfrac": ("f", "num", "den"),
    "msub": ("sSub", "e", "sub"),
    "msup": ("sSup", "e", "sup"),
    "msubsup": ("sSubSup", "e", "sub", "sup"),
}
_SUM = "∑"


def office_math(latex: str) -> str:
    return f'<m:oMath xmlns:m="{_NAMESPACE}">{_sequence(list(convert_to_element(latex)))}</m:oMath>'


def _tag(name: str, content: str) -> str:
    return f"<m:{name}>{content}</m:{name}>"


def _text(node: Element) -> str:
    return unescape(node.text or "")


def _sequence(nodes: list[Element]) -> str:
    """Word puts what is summed inside the sum, where MathML has it follow."""
    for place, node in enumerate(nodes):
        if len(node) == 2 and node.tag in ("msub", "munder") and _text(node[0]) == _SUM:
            properties = f'<m:chr m:val="{_SUM}"/><m:limLoc m:val="undOvr"/><m:supHide m:val="1"/>'
            parts = _tag("naryPr", properties) + _tag("sub", _node(node[1])) + _tag("sup", "")
            summed = _tag("nary", parts + _tag("e", _sequence(nodes[place + 1 :])))
            return _sequence(nodes[:place]) + summed
    return "".join(map(_node, nodes))


def _node(node: Element) -> str:
    if node.tag in _STRUCTURES:
        name, *parts = _STRUCTURES[node.tag]
        return _tag(name, "".join(_tag(p, _node(c)) for p, c in zip(parts, node, strict=True)))
    if node.tag == "mover":
        accent = {"^": "\u0302", "¯": "\u0305"}[_text(node[1])]
        return _tag("acc", _tag("accPr", f'<m:chr m:val="{accent}"/>') + _tag("e", _node(node[0])))
    if node.tag == "mrow":
        if len(node) > 2 and node[0].get("fence") and node[-1].get("fence"):
            return _tag("d", _tag("e", _sequence(list(node)[1:-1])))
        return _sequence(list(node))
    if node.tag not in ("mi", "mn", "mo", "mtext", "mspace"):
        raise ValueError(f"Office Math has no translation here for <{node.tag}>.")
    text = "\u2009" if node.tag == "mspace" else _text(node)
    if node.tag == "mspace" and node.get("width", "").startswith(("1em", "2em")):
        text = "\u2003\u2003"
    # Words are plain text. So are lone brackets, which LibreOffice would otherwise try to pair.
    upright = node.tag in ("mtext", "mspace") or (len(text) > 1 and text.isalpha())
    properties = _tag("rPr", "<m:nor/>") if upright or text in ("(", ")") else ""
    return _tag("r", f'{properties}<m:t xml:space="preserve">{escape(text)}</m:t>')
