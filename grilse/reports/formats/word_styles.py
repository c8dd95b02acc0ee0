"""The styles and page furniture of a Word document, set to match the PDF."""

from typing import Any

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor

from grilse.reports.formats.grid import LANDSCAPE, PORTRAIT
from grilse.reports.model import Stamp

# Size, bold, italic, and the points before and after.
_STYLES = {
    "Normal": (11, False, False, 0, 6),
    "Title": (17, True, False, 110, 30),
    "Heading 1": (12, True, False, 16, 6),
    "Heading 2": (11, True, False, 12, 4),
    "Heading 3": (11, False, True, 10, 4),
    "Caption": (10, False, True, 10, 4),
    "Contents Heading": (12, True, False, 0, 6),
    "toc 1": (11, False, False, 4, 0),
    "toc 2": (11, False, False, 1, 0),
    "Table Text": (9, False, False, 1, 1),
    "Note": (8.5, False, False, 2, 0),
    "Reference": (11, False, False, 0, 6),
    "Equation": (11, False, False, 4, 8),
    "Header": (8.5, False, False, 0, 0),
    "Footer": (8.5, False, False, 0, 0),
}


def element(tag: str, **attributes: object) -> Any:
    named = {qn(f"w:{name}"): str(value) for name, value in attributes.items()}
    return OxmlElement(f"w:{tag}", named)


def blank_document(lang: str) -> Any:
    word = docx.Document()
    styles: Any = word.styles
    for name, (size, bold, italic, before, after) in _STYLES.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        style = styles[name]
        for inherited in style.element.xpath(".//w:rFonts | .//w:pBdr | .//w:tabs"):
            inherited.getparent().remove(inherited)
        font, spacing = style.font, style.paragraph_format
        font.name, font.size, font.bold, font.italic = "Arial", Pt(size), bold, italic
        font.color.rgb = RGBColor(0, 0, 0)
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
    styles["Title"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    styles["Heading 1"].font.all_caps = styles["Contents Heading"].font.all_caps = True
    hanging = styles["Reference"].paragraph_format
    hanging.left_indent, hanging.first_line_indent = Pt(18), Pt(-18)
    styles["toc 2"].paragraph_format.left_indent = Pt(14)
    for name in ("toc 1", "toc 2"):
        stops = styles[name].paragraph_format.tab_stops
        stops.add_tab_stop(Pt(PORTRAIT), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    stops = styles["Equation"].paragraph_format.tab_stops
    stops.add_tab_stop(Pt(PORTRAIT / 2), WD_TAB_ALIGNMENT.CENTER)
    stops.add_tab_stop(Pt(PORTRAIT), WD_TAB_ALIGNMENT.RIGHT)
    for language in styles.element.xpath(".//w:lang"):
        language.set(qn("w:val"), f"{lang}-CA")
    for setting in word.settings.element.xpath(".//w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), "15")
    return word


def _field_mark(paragraph: Any, kind: str, instruction: str = "") -> None:
    paragraph.add_run().element.append(element("fldChar", fldCharType=kind))
    if instruction:
        code = element("instrText")
        code.set(qn("xml:space"), "preserve")
        code.text = f" {instruction} "
        paragraph.add_run().element.append(code)
        _field_mark(paragraph, "separate")


def add_field(paragraph: Any, instruction: str, shown: str) -> None:
    """Text that Word keeps up to date as the document is edited, such as a table's number."""
    _field_mark(paragraph, "begin", instruction)
    paragraph.add_run(shown)
    _field_mark(paragraph, "end")


def set_up_pages(
    section: Any, stamp: Stamp, *, landscape: bool, numerals: str, restart: bool
) -> None:
    section.orientation = WD_ORIENT.LANDSCAPE if landscape else WD_ORIENT.PORTRAIT
    sides = (Inches(11), Inches(8.5)) if landscape else (Inches(8.5), Inches(11))
    section.page_width, section.page_height = sides
    section.left_margin = section.right_margin = Inches(1)
    section.top_margin = section.bottom_margin = Inches(1)
    properties = section._sectPr
    for inherited in properties.xpath("w:pgNumType"):
        properties.remove(inherited)
    numbering = element("pgNumType", fmt=numerals, **({"start": 1} if restart else {}))
    properties.xpath("w:pgMar")[0].addnext(numbering)

    section.header.is_linked_to_previous = section.footer.is_linked_to_previous = False
    header, footer = section.header.paragraphs[0], section.footer.paragraphs[0]
    for paragraph, text in ((header, stamp.organisation), (footer, stamp.provenance)):
        width = Pt(LANDSCAPE if landscape else PORTRAIT)
        paragraph.paragraph_format.tab_stops.add_tab_stop(width, WD_TAB_ALIGNMENT.RIGHT)
        paragraph.add_run(f"{text}\t")
    warning = header.add_run(stamp.warning).font
    warning.bold, warning.color.rgb = True, RGBColor(0xA8, 0x3C, 0)
    add_field(footer, "PAGE", "1")
