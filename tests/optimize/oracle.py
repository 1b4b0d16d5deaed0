"""Goal programming by enumeration, in exact arithmetic and with none of the optimiser's own.

The methods in `WRITTEN_OUT` are stated here afresh. Any other is checked from the stages that it declares.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise, product

from optimize.methods import METHODS

SIGN = {"max": 1, "min": -1}
WRITTEN_OUT = (
    "weighted",
    "lexicographic",
    "chebyshev",
    "extended",
    "conic",
    "reference",
    "fuzzy",
    "fuzzy-maxmin",
)


@dataclass
class Aim:
    """A goal. `kind` is none, levels, interval, expected or preference, and `data` holds its numbers."""

    coefs: tuple
    sense: str
    kind: str = "none"
    data: tuple = ()
    weight: object = 1  # a number, or (under, over)
    constant: object = 0
    priority: int | None = None
    tolerances: tuple = ()  # (under, over) for each level
    alpha: object = None

    def value(self, plan):
        return self.constant + sum(c * x for c, x in zip(self.coefs, plan, strict=True))


@dataclass
class Case:
    """Integer variables in `boxes`, rows (coefs, low, high), goals and a method."""

    boxes: list
    rows: list
    aims: list
    method: str = "weighted"
    options: dict = field(default_factory=dict)
    normalize: str = "none"

    @property
    def traits(self):
        return METHODS[self.method]


def plans(boxes, rows):
    def fits(plan, coefs, low, high):
        value = sum(c * x for c, x in zip(coefs, plan, strict=True))
        return (low is None or low <= value) and (high is None or value <= high)

    grid = product(*(range(low, high + 1) for low, high in boxes))
    return [plan for plan in grid if all(fits(plan, *row) for row in rows)]


def payoff(case):
    """Each goal's (best, worst) in the lexicographic table; an exact goal has its own (least, most)."""
    feasible = plans(case.boxes, case.rows)
    directed = [aim for aim in case.aims if aim.sense != "exact"]
    table = [
        max(feasible, key=lambda p, first=first: [SIGN[a.sense] * a.value(p) for a in [first, *directed]])
        for first in directed
    ]
    ends = []
    for aim in case.aims:
        values = sorted(aim.value(p) for p in (feasible if aim.sense == "exact" else table))
        ends.append((values[-1], values[0]) if aim.sense == "max" else (values[0], values[-1]))
    return ends


def height(points, value):
    for (x0, y0), (x1, y1) in pairwise(points):
        if x0 <= value <= x1:
            return y0 + Fraction(y1 - y0) * (value - x0) / (x1 - x0)
    return None


def declared_value(stage, penalties, largest, number):
    """A `Stage` of the goals g0, g1 and so on. One whose achievement is maximised gives minus that."""

    def exact(value):
        return number(Fraction(value).limit_denominator(10**12))

    terms = [exact(factor) * penalties[int(name[1:])] for name, factor in stage.factors.items()]
    share = exact(stage.largest)
    return share * largest(terms) + (1 - share) * sum(terms) - exact(stage.out_of or 0)


class Oracle:
    def __init__(self, case, declared=None):
        """`declared` holds the method's own stages, if they are to be taken on trust."""
        self.case, self.declared = case, declared
        self.feasible = plans(case.boxes, case.rows)
        self.ends = payoff(case) if self.feasible else []
        self.fuzzy = case.traits.uses_memberships

    def levels(self, i):
        aim = self.case.aims[i]
        if aim.kind == "none":
            return [self.ends[i][0]]
        return [x for x, _ in aim.data] if aim.kind in ("expected", "preference") else list(aim.data)

    def weights(self, aim):
        if isinstance(aim.weight, tuple):
            return aim.weight
        if aim.sense == "exact" or aim.kind == "preference" or self.case.method == "reference":
            return aim.weight, aim.weight
        return (aim.weight, 0) if aim.sense == "max" else (0, aim.weight)

    def divisor(self, i):
        if self.case.normalize == "target":
            return max(map(abs, self.levels(i))) or 1
        if self.case.normalize == "range":
            return abs(self.ends[i][0] - self.ends[i][1]) or 1
        return 1

    def charge(self, i, value, level, tolerance=(None, None)):
        """(unwanted, wanted) terms of goal i measured from one level, or None if that is not allowed."""
        aim, method = self.case.aims[i], self.case.method
        gaps = max(level - value, 0), max(value - level, 0)
        sizes = [Fraction(g) / (t or self.divisor(i)) for g, t in zip(gaps, tolerance, strict=True)]
        weights = self.weights(aim)
        bad = (aim.sense != "min", aim.sense != "max")
        if self.fuzzy:
            loss = sum(s for s, w, b in zip(sizes, weights, bad, strict=True) if w or b)
            return None if loss > 1 else (loss, 0)
        if method == "conic":
            w, beta = self.conic_weight(aim), self.beta()
            return sum((beta + w if b else beta - w) * s for s, b in zip(sizes, bad, strict=True)), 0
        terms = [w * s for w, s in zip(weights, sizes, strict=True)]
        if method == "reference":
            unwanted = sum(t for t, b in zip(terms, bad, strict=True) if b)
            wanted = sum(terms) - unwanted
            return (unwanted - wanted, 0) if self.case.options.get("stages") == 2 else (unwanted, wanted)
        return sum(terms), 0

    def conic_weight(self, aim):
        return self.weights(aim)[aim.sense == "min"]

    def beta(self):
        return self.case.options.get("beta", Fraction(min(map(self.conic_weight, self.case.aims))) / 2)

    def choices(self, i, value):
        """Every (level, unwanted, wanted) that goal i may take at this value."""
        aim = self.case.aims[i]
        if aim.kind == "preference":
            y = height(aim.data, value)
            return [] if y is None else [(None, y if self.fuzzy else aim.weight * y, 0)]
        if aim.kind == "expected":
            return [(None, sum(p * self.charge(i, value, x)[0] for x, p in aim.data), 0)]
        levels = self.levels(i)
        if aim.kind == "interval":
            levels = [*levels, min(max(value, levels[0]), levels[1])]
        found = []
        for k, level in enumerate(levels):
            terms = self.charge(i, value, level, *aim.tolerances[k : k + 1])
            if terms is not None:
                found.append((level, terms[0] + self.pull(i, level), terms[1]))
        return found

    def pull(self, i, level):
        aim = self.case.aims[i]
        if aim.kind != "interval" or aim.sense == "exact" or not self.case.traits.has_alpha:
            return 0
        alpha = self.conic_weight(aim) if aim.alpha is None else aim.alpha
        return alpha * Fraction(abs(level - aim.data[aim.sense == "max"])) / self.divisor(i)

    def combine(self, chosen, largest=max, number=Fraction):
        """The stages to minimise, given one choice for each goal."""
        case = self.case
        bad, good = [c[1] for c in chosen], [-1 * c[2] for c in chosen]
        if self.declared:
            return tuple(declared_value(stage, bad, largest, number) for stage in self.declared)
        ranks = [aim.priority or float("inf") for aim in case.aims]
        tiers = [[b for b, r in zip(bad, ranks, strict=True) if r == rank] for rank in sorted(set(ranks))]
        match case.method:
            case "weighted" | "conic":
                return (sum(bad),)
            case "lexicographic":
                return tuple(map(sum, tiers))
            case "chebyshev":
                return (largest(bad),)
            case "extended":
                share = number(case.options.get("lambda", 0.5))
                return tuple(share * largest(tier) + (1 - share) * sum(tier) for tier in tiers)
            case "reference":
                return (largest(bad), sum(bad), largest(good), sum(good))[: case.options.get("stages", 4)]
            case "fuzzy":
                return (sum(self.conic_weight(a) * (b - 1) for a, b in zip(case.aims, bad, strict=True)),)
            case "fuzzy-maxmin":
                return (largest(bad) - 1,)
        raise NotImplementedError(f"Add a case for {case.method} to Oracle.combine.")

    def stages(self, plan):
        options = [self.choices(i, aim.value(plan)) for i, aim in enumerate(self.case.aims)]
        return min(map(self.combine, product(*options)), default=None)

    def best(self):
        return min((s for s in map(self.stages, self.feasible) if s is not None), default=None)

    def reported(self, stages):
        if self.declared:
            pairs = zip(stages, self.declared, strict=True)
            return [float(s if stage.out_of is None else -s) for s, stage in pairs]
        return [float(-s if self.fuzzy else s) for s in stages]

    def ideal(self, i):
        """The stretches on which an exact goal can be no better."""
        aim = self.case.aims[i]
        if aim.kind == "interval":
            return [aim.data]
        if aim.kind == "levels":
            return [(x, x) for x in aim.data]
        points = (
            aim.data if aim.kind == "preference" else [(x, self.choices(i, x)[0][1]) for x, _ in aim.data]
        )
        least = min(y for _, y in points)
        spans = [(x, x) for x, y in points if y == least]
        return spans + [(a[0], b[0]) for a, b in pairwise(points) if a[1] == b[1] == least]

    def merit(self, i, value):
        """More is better."""
        sense = self.case.aims[i].sense
        if sense != "exact":
            return SIGN[sense] * value
        return -min(max(low - value, value - high, 0) for low, high in self.ideal(i))

    def dominating(self, plan):
        """The feasible plans that are as good in every goal and better in one."""

        def merits(p):
            return [self.merit(i, aim.value(p)) for i, aim in enumerate(self.case.aims)]

        own = merits(plan)
        scored = ((p, merits(p)) for p in self.feasible)
        return [p for p, m in scored if m != own and all(a >= b for a, b in zip(m, own, strict=True))]
