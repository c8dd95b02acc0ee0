"""`{{ name }}` in authors' text. It is a look-up in a fixed list, never an expression."""

import re
from collections.abc import Mapping
from difflib import get_close_matches

from grilse.errors import UsageError

_PLACEHOLDER = re.compile(r"\{\{(.*?)\}\}")
_MALFORMED = re.compile(r"\{\{|\}\}|\{%|\{\s*[a-z]+(?:[_.][a-z0-9-]+)*\s*\}")


def check_placeholders(text: str, values: Mapping[str, str], place: str) -> None:
    """Report every unknown or malformed placeholder at once."""
    problems = []
    for number, line in enumerate(text.splitlines(), 1):
        for name in (found.strip() for found in _PLACEHOLDER.findall(line)):
            if name not in values:
                near = get_close_matches(name, values, 1)
                hint = f" Did you mean {{{{ {near[0]} }}}}?" if near else ""
                problems.append(
                    f"{place}, line {number}: unknown placeholder {{{{ {name} }}}}.{hint}"
                )
        if malformed := _MALFORMED.search(_PLACEHOLDER.sub("", line)):
            problems.append(
                f"{place}, line {number}: `{malformed[0]}` is not a placeholder. Write one as "
                "{{ name }}, on one line."
            )
    if problems:
        raise UsageError("\n".join([*problems, f"This document has: {', '.join(values)}."]))


def fill_placeholders(text: str, values: Mapping[str, str]) -> str:
    return _PLACEHOLDER.sub(lambda found: values.get(found[1].strip(), found[0]), text)
