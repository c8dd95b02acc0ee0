"""Authors' Markdown as blocks of the document model. HTML in it stays text."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

from grilse.errors import UsageError
from grilse.reports.inline import bold, italic, printable
from grilse.reports.model import Block, Bullets, Column, Figure, Paragraph, Section, Table
from grilse.reports.paper.pictures import inside, read_picture
from grilse.reports.paper.placeholders import check_placeholders, fill_placeholders

_EMPHASIS: dict[str, Callable[[str], str]] = {"em": italic, "strong": bold}


def read_markdown(path: Path, values: Mapping[str, str], style: str = "") -> list[Block]:
    try:
        source = printable(path.read_text(encoding="utf-8-sig"))
    except UnicodeDecodeError:
        raise UsageError(f"{path} is not UTF-8 text. Save it again as UTF-8.") from None
    except OSError as error:
        raise UsageError(f"Could not read {path}: {error.strerror}.") from None
    check_placeholders(source, values, str(path))
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    return _Reader(path, values, style).sections(SyntaxTreeNode(parser.parse(source)).children)


class _Reader:
    def __init__(self, path: Path, values: Mapping[str, str], style: str) -> None:
        self._path = path
        self._values = values
        self._style = style

    def sections(self, nodes: Sequence[SyntaxTreeNode]) -> list[Block]:
        """Each heading owns what follows it, up to the next heading as high."""
        top: list[Block] = []
        open_sections = [("h0", top)]
        for node in nodes:
            if node.type == "heading":
                while open_sections[-1][0] >= node.tag:
                    open_sections.pop()
                blocks: list[Block] = []
                open_sections[-1][1].append(Section(self._text(node), blocks))
                open_sections.append((node.tag, blocks))
            else:
                open_sections[-1][1].extend(self._blocks(node))
        return top

    def _blocks(self, node: SyntaxTreeNode) -> list[Block]:
        images = [inner for inner in node.walk() if inner.type == "image"]
        line = node.map[0] + 1 if node.map else 0
        key = f"authors-{self._path.name.partition('.')[0]}-{line}"
        figures = [self._figure(image, f"{key}-{n}", line) for n, image in enumerate(images, 1)]
        if node.type in ("bullet_list", "ordered_list"):
            return [self._list(node), *figures]
        if node.type == "table":
            headings, *rows = [
                [self._text(c) for c in r.children] for r in node.walk() if r.type == "tr"
            ]
            columns = [Column(heading, "text") for heading in headings]
            return [Table(key, "", columns, rows, numbered=False), *figures]
        text = self._text(node).strip()
        style = "quote" if node.type == "blockquote" else self._style
        return [*([Paragraph(text, style)] if text else []), *figures]

    def _list(self, node: SyntaxTreeNode) -> Bullets:
        items: list[str | Bullets] = []
        for item in node.children:
            lists = [part for part in item.children if part.type.endswith("_list")]
            items.append(" ".join(self._text(part) for part in item.children if part not in lists))
            items += map(self._list, lists)
        return Bullets(items, numbered=node.type == "ordered_list")

    def _text(self, node: SyntaxTreeNode) -> str:
        if node.type in ("text", "code_inline", "code_block", "fence"):
            return fill_placeholders(printable(node.content), self._values)
        if node.type in ("softbreak", "hardbreak"):
            return " "
        between = "" if node.type in ("inline", "link", "image", *_EMPHASIS) else " "
        text = between.join(self._text(child) for child in node.children if child.type != "image")
        if node.type == "link" and (address := printable(unquote(str(node.attrs["href"])))) != text:
            return f"{text} ({address})"
        return _EMPHASIS.get(node.type, str)(text)

    def _figure(self, image: SyntaxTreeNode, key: str, line: int) -> Figure:
        name, caption = unquote(str(image.attrs["src"])), self._text(image)
        path = self._path.parent / name
        if not name.isprintable() or set(name) & set("/\\:") or not inside(path, self._path.parent):
            raise UsageError(
                f"{self._path}, line {line}: a picture must be in the same folder as the text, "
                f"and {name} is not. Copy it there and give its name alone."
            )
        if not caption:
            raise UsageError(f"{self._path}, line {line}: give a caption, as ![Caption]({name}).")
        return Figure(key, caption, caption, read_picture(path, 468, 480))
