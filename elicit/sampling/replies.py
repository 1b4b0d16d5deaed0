"""Who answered each question, and with what distribution: all that draws start from."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from elicit.arrays import Floats
from elicit.bayes.inference import Inference
from elicit.pooling.dependence import distinct_joints


class Reply(NamedTuple):
    """One person's distribution over a question's outcomes."""

    person: int
    shares: Floats
    own: bool
    """Or else it is the study's, which they fall back on."""


def prior_replies(inference: Inference) -> list[Reply]:
    """Those of everyone with a whole prior. A lone utility needs none."""
    replies = [
        Reply(
            p, np.array([one.prior[name] for name in inference.names]), bool(one.prefix and one.person.prior)
        )
        for p, one in enumerate(inference._parsed.assessments)
        if one.has_prior
    ]
    return replies or [Reply(0, np.ones(1), False)]


def marginal_replies(inference: Inference) -> dict[tuple[int, int], list[Reply]]:
    """The replies to each likelihood, by the positions of its utility and its factor."""
    parsed, place = inference._parsed, {factor: j for j, factor in enumerate(inference.factors)}
    replies: dict[tuple[int, int], list[Reply]] = {}
    for u, name in enumerate(inference.names):
        shared = set(map(id, parsed.study.answers[name]))
        for p, assessment in enumerate(parsed.assessments):
            for answer in (answer for answer in assessment.answers[name] if not answer.given):
                reply = Reply(p, answer.distribution, id(answer) not in shared)
                replies.setdefault((u, place[answer.factor]), []).append(reply)
    return replies


def outcome_replies(inference: Inference) -> dict[tuple[int, int], list[Reply]]:
    """The same for dependent factors, which make one question for each utility."""
    assessments, replies = inference._parsed.assessments, {}
    for u, name in enumerate(inference.names):
        joints, held = distinct_joints(assessments, name, inference.factors, inference.pooling, "for draws")
        replies[u, 0] = [
            Reply(p, joints[row][0], bool(assessments[p].person.likelihood.get(name)))
            for p, row in enumerate(held)
            if row < len(joints)
        ]
    return replies
