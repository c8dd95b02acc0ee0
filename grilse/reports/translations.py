"""Reading the gettext catalogues in `templates/translations/`.

Babel's reader would add a third of a second to every document. A test holds this one to it.
"""

import json
import re
from functools import cache
from typing import TypeAlias

from grilse.reports.assets import TEMPLATES

Catalogue: TypeAlias = dict[tuple[str | None, str], tuple[str, ...]]
"""Every translation, singular then plural, by context and English message."""

_FIELD = re.compile(r'^(msgctxt|msgid|msgstr)(?:\[\d\])? ((?:".*"\n)+)', re.MULTILINE)


def parse_catalogue(text: str) -> Catalogue:
    translations: Catalogue = {}
    for entry in text.split("\n\n"):
        fields: dict[str, list[str]] = {"msgctxt": [], "msgid": [], "msgstr": []}
        for name, lines in _FIELD.findall(f"{entry}\n"):
            fields[name].append("".join(map(json.loads, lines.rstrip("\n").split("\n"))))
        if any(fields["msgid"]) and all(fields["msgstr"]):
            translations[next(iter(fields["msgctxt"]), None), fields["msgid"][0]] = (
                *fields["msgstr"],
            )
    return translations


@cache
def catalogue(lang: str) -> Catalogue:
    paths = sorted((TEMPLATES / "translations" / lang).glob("*.po"))
    texts = (path.read_text(encoding="utf-8") for path in paths)
    return {key: forms for text in texts for key, forms in parse_catalogue(text).items()}
