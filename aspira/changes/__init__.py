"""A study with something changed: a parameter, a limit, an item, an observation, a goal or the method."""

from aspira.changes.apply import with_changes, with_same_facts
from aspira.changes.items import Items
from aspira.changes.limits import number_of
from aspira.changes.request import Changes, require_known
from aspira.changes.settings import StudySettings, settings_of
from aspira.changes.verbs import what_if, why_not
from aspira.results.alternatives import WhatIf, WhyNot
from aspira.views.comparisons.what_if import differences, what_if_view
from aspira.views.comparisons.why_not import why_not_view

__all__ = [
    "Changes",
    "Items",
    "StudySettings",
    "WhatIf",
    "WhyNot",
    "differences",
    "number_of",
    "require_known",
    "settings_of",
    "what_if",
    "what_if_view",
    "why_not",
    "why_not_view",
    "with_changes",
    "with_same_facts",
]
