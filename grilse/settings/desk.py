"""Who may reach the steward's desk."""

from typing import Literal

from pydantic import Field

from grilse.settings.section import Section


class AccessToken(Section):
    name: str = Field(min_length=1, description="Who holds it. The record names them")
    role: Literal["read-only", "steward"] = Field(description="Only a steward can change anything")
    env: str = Field(
        min_length=1, description="The environment variable that holds it: 20 characters or more"
    )


class DeskSettings(Section):
    tokens: list[AccessToken] = Field(
        [], description="Needed to serve any address but loopback. With any, everyone signs in"
    )
    hosts: list[str] = Field(
        [], description="The host names that people will type, such as `salmon.example.org`"
    )
    max_upload_mb: int = Field(50, ge=1, le=1000, description="The largest file that it takes")
