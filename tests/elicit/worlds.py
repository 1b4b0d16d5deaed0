"""Joint distributions written out in full, from which the tests read answers by plain summation."""

from itertools import combinations

from hypothesis import settings
from hypothesis import strategies as st

quick = settings(derandomize=True, max_examples=60, deadline=None, database=None)


def subsets(factors, smallest=0):
    return [s for size in range(smallest, len(factors) + 1) for s in combinations(factors, size)]


def chance(joint, true=(), false=()):
    return sum(p for outcome, p in joint.items() if outcome >= set(true) and outcome.isdisjoint(false))


def key_of(factor, given):
    return f"{factor} | {', '.join(given)}" if given else factor


def parts_of(key):
    factor, *given = key.replace("|", " ").replace(",", " ").split()
    return factor, given


def answers_of(joint, factors):
    """Every chain in the order of `factors`, but for questions whose condition is impossible."""
    return {
        key_of(s[-1], s[:-1]): min(1.0, chance(joint, s) / chance(joint, s[:-1]))
        for s in subsets(factors, 1)
        if chance(joint, s[:-1]) > 0
    }


def worst_miss(joint, likelihood):
    asked = [(*parts_of(key), value) for key, value in likelihood.items()]
    return max(abs(chance(joint, [f, *given]) - value * chance(joint, given)) for f, given, value in asked)


@st.composite
def joints(draw, factors, zeros=True):
    outcomes = subsets(factors)
    count = st.sampled_from([0, 0, 0, 1, 2, 7, 40]) if zeros else st.integers(1, 20)
    counts = draw(st.lists(count, min_size=len(outcomes), max_size=len(outcomes)).filter(any))
    return {frozenset(outcome): n / sum(counts) for outcome, n in zip(outcomes, counts, strict=True)}


@st.composite
def some_of(draw, answers):
    return {
        key: answers[key] for key in draw(st.lists(st.sampled_from(list(answers)), min_size=1, unique=True))
    }
