"""When the jobs run, and who is told."""

from grilse.settings.section import Section


class ScheduleSettings(Section):
    pass


class NotificationSettings(Section):
    pass
