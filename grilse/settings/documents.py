"""What documents say about themselves."""

from pydantic import Field

from grilse.settings.section import Section


class DocumentSettings(Section):
    authors: list[str] = Field([], description="Names on the cover; none: the organisation")
    draft: bool = Field(False, description="Mark every page as a draft")
