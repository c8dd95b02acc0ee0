"""What a file cannot say for itself."""

from typing import Literal

from pydantic import Field

from grilse.settings.section import Section


class ReadOptions(Section):
    table: str | None = Field(None, description="The table, when the header does not show it")
    sheet: str | None = Field(None, description="Read only this sheet")
    set: dict[str, str | int] = Field({}, description="Constant columns, such as `site` or `year`")
    map: dict[str, str] = Field(
        {},
        description="The file's own headers or column letters, and the column each is, or `ignore`",
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        None, description="How to read 07/08/1999 or 07/08/09"
    )
    blanks: Literal["zero"] | None = Field(
        None, description="`zero`: a blank count inside an operating period means no fish"
    )
    decimal: Literal["point", "comma"] | None = Field(None, description="How to read 1,234")
    encoding: str | None = Field(None, description="Text encoding, such as `cp1252`")

    def overridden_by(self, other: "ReadOptions") -> "ReadOptions":
        given = {name: getattr(other, name) or getattr(self, name) for name in _OPTION_NAMES}
        given["set"] = {**self.set, **other.set}
        given["map"] = {**self.map, **other.map}
        return ReadOptions(**given)


_OPTION_NAMES = tuple(ReadOptions.model_fields)


class FileOptions(ReadOptions):
    pattern: str = Field(description="The inbox files that these options are for: `gander-*.xlsx`")
