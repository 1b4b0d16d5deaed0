"""The library's `what_if` and `why_not`."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import partial

from aspira.analysis import analyse
from aspira.analysis.explain.why_not import Reverser, omission, solves_suiting
from aspira.api import solve
from aspira.changes.apply import with_changes
from aspira.changes.items import Items
from aspira.changes.request import Changes
from aspira.io import StudySource, load
from aspira.results import ProgressMonitor, ProgressTracker, as_html
from aspira.results.alternatives import WhatIf, WhyNot
from aspira.study import StudyError, located
from aspira.views import Display, notebook_html
from aspira.views.comparisons.what_if import differences, what_if_view
from aspira.views.comparisons.why_not import why_not_view

_NO_ITEMS = "The study has no yes-or-no choices. Name an amount to see the best plan without it."


def what_if(
    study: StudySource,
    *,
    parameters: Mapping[str, float | str] | None = None,
    limits: Mapping[str, float | Mapping[str, float | None]] | None = None,
    force: Iterable[str] = (),
    forbid: Iterable[str] = (),
    observed: Mapping[str, bool] | None = None,
    targets: Mapping[str, float] | None = None,
    weights: Mapping[str, float | Mapping[str, float]] | None = None,
    method: str | None = None,
    monitor: ProgressMonitor | None = None,
) -> WhatIf:
    """Solve a study as it is and with some changes, and give both results and the changed study.

    A limit is a number, or a mapping with a `min`, a `max` or both. An item to force or forbid goes by its
    name, key or label. A target replaces its goal's aspiration. Each solve is as in `solve`.

        what_if("plan.yaml", limits={"hours": 40}, forbid=["Market hall"]).after.plan
    """
    asked = {
        "parameters": parameters,
        "limits": limits,
        "force": force,
        "forbid": forbid,
        "observed": observed,
    }
    changes = Changes.read(asked | {"targets": targets, "weights": weights, "method": method})
    study, before = load(study), None
    changed = with_changes(study, changes)
    after = solve(changed.study, monitor=monitor)
    # The changes may be what mends it.
    with suppress(StudyError):
        before = solve(study, monitor=monitor)
    found = WhatIf(changes=changed.sentences, before=before, after=after)
    found._study = changed.study
    return found


def why_not(study: StudySource, *items: str, monitor: ProgressMonitor | None = None) -> WhyNot:
    """Solve a study, and then find the best plan with each item's choice reversed, or what forbids that.

    An item goes by its name, key or label. With none, it gives the closest calls: every item of a small
    study. The reversals share a second time limit as long as the study's.

        why_not("plan.yaml", "Market hall").reversals[0].changes
    """
    tracker, study = ProgressTracker(monitor=monitor), load(study)
    known = Items(study)
    names = [*dict.fromkeys(known.find(item, "item") for item in Changes.read({"force": items}).force)]
    with located(study):
        decision, result = analyse(study, tracker)
        if result.plan is None:
            return WhyNot(result=result, reversals=[])
        if not (names or known.binaries):
            return WhyNot(result=result, reversals=[], omission=_NO_ITEMS)
        for name in names:
            if not result.plan[name]:
                known.require_whole(name, "item")
        reverser = Reverser(decision, study.solver.time_limit or math.inf, tracker)
        found = (
            reverser.each(names) if names else reverser.closest(known.binaries, solves_suiting(known.model))
        )
    left_out = None if names else omission(found, len(known.binaries))
    return WhyNot(result=result, reversals=found, omission=left_out)


@as_html.register
def _why_not_in_notebook(found: WhyNot) -> str:
    return notebook_html(
        partial(why_not_view, found.result, found.reversals, omission=found.omission), Display()
    )


@as_html.register
def _what_if_in_notebook(found: WhatIf) -> str:
    view = partial(what_if_view, differences(found.before, found.after), changes=found.changes)
    return notebook_html(view, Items(found.study).display)
