"""A goal's beliefs as the study means them: with the goal's own levels, and the format's defaults."""

from __future__ import annotations

from typing import Any

from aspira.study.document.beliefs import BeliefsSpec
from aspira.study.document.root import StudySpec, study_defaults


def goal_beliefs(study: StudySpec, name: str) -> BeliefsSpec | None:
    """Read a goal's beliefs through this. To write them back, start from `written_beliefs`."""
    goal, defaults = study.goals[name], study_defaults(study)
    written = goal.beliefs if goal.by_stance is None else study.beliefs
    if written is None:
        return None
    fields = {"pooling": defaults.pooling} | (
        {"choice": defaults.choice} if written.scale == "utility" else {}
    )
    # What the format supplies stays unstated, so that a method which cannot take it is free to differ.
    values: dict[str, Any] = {**written.__dict__}
    values |= {key: fields[key] for key in fields.keys() - written.model_fields_set}
    if goal.by_stance is not None:
        values["utilities"] = {
            stance: utility.model_copy(update={"level": goal.by_stance[stance]})
            for stance, utility in written.utilities.items()
        }
    return BeliefsSpec.model_construct({*written.model_fields_set}, **values)
