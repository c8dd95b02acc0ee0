"""Atlantic salmon season files in; a validated record, assessments and reports out."""

from grilse.version import __version__

__all__ = ["__version__"]
