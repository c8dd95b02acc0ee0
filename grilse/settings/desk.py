"""Who may reach the steward's desk."""

from grilse.settings.section import Section


class DeskSettings(Section):
    pass
