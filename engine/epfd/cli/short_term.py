"""Moved to ``results``."""

from epfd.results.short_term_sections import short_term_sections

__all__ = ["short_term_sections"]
