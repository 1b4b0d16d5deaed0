"""Which likelihoods the result depends on, given what has been observed."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from itertools import combinations

from aspira.study import AnswersSpec, BeliefsSpec, Conditional, split_key

# Every set of four factors. Past that, sets of three or more are left to maximum entropy.
_MOST_SETS = 15


def unstated_likelihoods(
    beliefs: BeliefsSpec, name: str, observed: Mapping[str, bool] | None, required: Collection[str]
) -> list[Conditional]:
    """The questions for one utility, simplest first: about the declared factors, and those that it names.

    The `required` factors must have a likelihood, whether or not the utility names them.
    """
    utility = beliefs.utilities[name]
    own = {
        *beliefs.factors,
        *utility.factor_names,
        *(factor for factor in required if factor in (observed or ())),
    }
    factors = [factor for factor in beliefs.factor_names if factor in own]
    # Given evidence, a posterior depends on the observed factors alone. A score depends on them all.
    evidence = observed if beliefs.scale == "utility" else None
    if evidence is not None:
        factors = [factor for factor in factors if factor in evidence]
    sets = _sets(factors, evidence) if beliefs.dependent else [(factor,) for factor in factors]

    spelt = {
        frozenset((factor, *given)): (factor, given) for factor, given in map(split_key, utility.likelihood)
    }
    stated = {frozenset((factor, *given)) for factor, given in utility.conditionals}
    asked = {frozenset(one): spelt.get(frozenset(one), (one[-1], one[:-1])) for one in sets}
    if beliefs.dependent:
        asked |= {members: blank for members, blank in spelt.items() if members <= set(factors)}
    needed = [one for members, one in asked.items() if members not in stated]
    known = factors_with_likelihood(beliefs, [utility]) | {factor for factor, _ in needed}
    needed += [(factor, ()) for factor in required if factor not in known]
    return sorted(needed, key=lambda one: len(one[1]))


def factors_with_likelihood(beliefs: BeliefsSpec, answers: Iterable[AnswersSpec]) -> set[str]:
    """A conditional counts only among dependent factors."""
    dependent = beliefs.dependent
    return {factor for one in answers for factor, given in one.conditionals if dependent or not given}


def _sets(factors: list[str], evidence: Mapping[str, bool] | None) -> list[tuple[str, ...]]:
    """The sets of factors whose chance of all being true is needed, with the chain that leads to each.

    By inclusion and exclusion, evidence needs the true factors together with each set of the false ones.
    """
    true = {factor for factor in factors if evidence and evidence[factor]}
    others = [factor for factor in factors if factor not in true]
    if 2 ** len(others) - 1 > _MOST_SETS:
        wanted = [true, *(set(few) for size in (1, 2) for few in combinations(factors, size))]
    else:
        wanted = [true | set(few) for size in range(len(others) + 1) for few in combinations(others, size)]
    ordered = [tuple(factor for factor in factors if factor in members) for members in wanted]
    chains = {one[:length] for one in ordered for length in range(1, len(one) + 1)}
    return sorted(chains, key=lambda one: (len(one), [factors.index(factor) for factor in one]))
