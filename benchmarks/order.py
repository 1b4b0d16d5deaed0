"""How much of a whole interview's benefit the first answers bring, and when the interview says "enough".

    python benchmarks/order.py [--people 120] [--seed 3] [--lowest 0.5]

The study shares a capacity among 30 items, for 4 goals with 3 stances and 3 signs each: 57 questions. The
people are simulated, and answer without error. Their regret is their own expected loss for Aspira's plan,
less that of their best plan, both under all their own answers. A separate linear program finds that best.
The benefit is the regret of the plan from no answers. It exits with 1 if, for people with importances from a
flat Dirichlet, 15 answers bring under 95% of it, or the median person needs over 15 answers to reach
"enough", or over 5% is then still open; or if the demo needs over 10 screens, or a question over 100 ms.
"""

import argparse
import sys
import time

import highspy
import numpy as np

import aspira
from aspira import examples
from aspira.interview import Interview, complete, pool, prepare
from aspira.io import loads

GOALS, STANCES, SIGNS, ITEMS = 4, 3, 3, 30
LEVELS = np.array([0.5, 0.75, 1.0])
ANSWERS, GROUP, SLOPE = 15, 5, 60
RATINGS = {
    "importances from a flat Dirichlet": lambda rng, goals: rng.dirichlet(np.ones(goals)),
    "importances from 30 to 100": lambda rng, goals: rng.uniform(30, 100, goals),
}


class Knapsack:
    """The study, and the same model as a bare linear program."""

    def __init__(self, seed):
        rng = np.random.default_rng([seed, 0])
        self.profits, self.sizes = rng.random((GOALS, ITEMS)) ** 3, rng.uniform(1, 20, ITEMS)
        self.capacity, items = 0.3 * self.sizes.sum(), [f"x{j}" for j in range(ITEMS)]
        goals = {
            f"g{g}": {"expr": dict(zip(items, row, strict=True)), "sense": "max"}
            for g, row in enumerate(self.profits.tolist())
        }
        room = {"expr": dict(zip(items, self.sizes.tolist(), strict=True)), "max": float(self.capacity)}
        variables = {item: {"max": 1} for item in items}
        document = {"format": 2, "variables": variables, "constraints": {"room": room}, "goals": goals}
        spans = prepare(aspira.load(document)).goals.values()
        self.worst, self.swing = np.array([(span.worst, span.swing) for span in spans]).T
        for (name, goal), levels in zip(
            goals.items(), self.worst[:, None] + np.outer(self.swing, LEVELS), strict=True
        ):
            stances = {f"u{u}": {"level": level} for u, level in enumerate(levels.tolist())}
            goal["beliefs"] = {"utilities": stances, "factors": [f"{name}s{s}" for s in range(SIGNS)]}
        self.study = aspira.load(document | {"explain": "none"})
        self.setup = prepare(self.study, seconds=np.inf)

    def loss(self, costs, result):
        """`costs` (goals, stances) price the shortfall from each level, in shares of the goal's range."""
        reach = (np.array([goal.value for goal in result.goals.values()]) - self.worst) / self.swing
        return float((costs * np.maximum(LEVELS - reach[:, None], 0)).sum())

    def least_loss(self, costs):
        lp, items = highspy.Highs(), np.arange(ITEMS)
        lp.silent()
        lp.addVars(ITEMS + costs.size, np.zeros(ITEMS + costs.size), [1] * ITEMS + [np.inf] * costs.size)
        lp.changeColsCost(costs.size, ITEMS + np.arange(costs.size), costs.ravel())
        lp.addRow(0, self.capacity, ITEMS, items, self.sizes)
        for k, (g, u) in enumerate(np.ndindex(costs.shape)):
            floor, row = LEVELS[u] + self.worst[g] / self.swing[g], self.profits[g] / self.swing[g]
            lp.addRow(floor, np.inf, ITEMS + 1, [*items, ITEMS + k], [*row, 1])
        lp.run()
        return lp.getObjectiveValue()


class Person:
    """Someone with coherent answers to all of a study's questions, whose signs are independent."""

    def __init__(self, study, setup, rng, ratings):
        self.rng, self.setup = rng, setup
        drawn = ratings(rng, len(study.goals))
        self.shares = dict(zip(study.goals, (drawn / drawn.sum()).tolist(), strict=True))
        self.prior, self.likelihood, self.seen, self.posterior = {}, {}, {}, {}
        for name, goal in study.goals.items():
            stances = list(goal.beliefs.utilities)
            odds = rng.dirichlet(np.ones(len(stances)))
            self.prior[name] = dict(zip(stances, odds.tolist(), strict=True))
            true = rng.choice(len(stances), p=odds)
            for sign in goal.beliefs.factor_names:
                chances = rng.uniform(0.05, 0.95, len(stances))
                self.likelihood[sign] = dict(zip(stances, chances.tolist(), strict=True))
                self.seen[sign] = bool(rng.random() < chances[true])
                odds = odds * (chances if self.seen[sign] else 1 - chances)
            self.posterior[name] = odds / odds.sum()

    @property
    def costs(self):
        return np.array([share * self.posterior[name] for name, share in self.shares.items()])

    def loss(self, values):
        total = 0.0
        for (name, span), costs in zip(self.setup.goals.items(), self.costs, strict=True):
            short = (np.array(span.levels) - values[name]) * (1 if span.sense == "max" else -1)
            total += costs @ np.maximum(short, 0) / span.swing
        return total

    def __call__(self, question):
        match question.kind:
            case "weights":
                return {name: 100 * share / max(self.shares.values()) for name, share in self.shares.items()}
            case "prior":
                return self.prior[question.goal]
            case "observed":
                return self.seen[question.factor]
            case "likelihood":
                return self.likelihood[question.factor][question.utility]
            case "confidence":
                return 20
        losses = np.array([self.loss(plan) for plan in question.options])
        return int((SLOPE * losses - self.rng.gumbel(size=len(losses))).argmin())


def answering(interview, person, waits):
    """The interview after each answer. `waits` gains the processor time that the next question took."""
    while question := interview.question:
        value, began = person(question), time.process_time()
        interview = interview.answer(question.id, value)
        _ = interview.question, interview.progress
        waits.append(time.process_time() - began)
        yield interview


def stops(start, person, waits):
    """The interviews after `ANSWERS` answers, and at "enough"."""
    after = enough = None
    for count, interview in enumerate(answering(start, person, waits), 1):
        after = interview if count == ANSWERS else after
        enough = enough or (interview if interview.progress.enough else None)
        if after and enough:
            break
    return after, enough


def measure(knapsack, people, waits):
    study, setup = knapsack.study, knapsack.setup
    start, fixed = Interview(study, setup), Interview(study, setup.model_copy(update={"by_value": False}))
    blank, rows, stopped = complete(start).solve(), [], []
    for person in people:
        after, enough = stops(start, person, waits)
        in_order = next(one for one in answering(fixed, person, []) if len(one.answers) == ANSWERS)
        results = [blank, *(complete(one).solve() for one in (after, enough, in_order))]
        least = knapsack.least_loss(person.costs)
        rows.append([knapsack.loss(person.costs, result) - least for result in results])
        stopped.append(enough)
    regrets, counts = np.array(rows), [len(one.answers) for one in stopped]
    left = regrets.sum(axis=0) / regrets[:, 0].sum()
    own = regrets[:, 2] / np.maximum(regrets[:, 0], 1e-12)
    seconds = [
        sum(one.kinds[e.question.kind].effort(e.question) for e in one.entries if e.settled)
        for one in stopped
    ]
    print(f"  after {ANSWERS} answers: {1 - left[1]:.1%} of the benefit; {1 - left[3]:.1%} in fixed order")
    print(f"  enough after {np.median(counts):g} answers (median), {np.quantile(counts, 0.9):g} for 9 in 10")
    print(f"  then still open: {left[2]:.1%} in all, {np.median(own):.1%} for the median person")
    print(f"  minutes: {start.minutes} announced, {np.median(seconds) / 60:.1f} for the median person")
    return left[1] <= 0.05 and np.median(counts) <= ANSWERS and left[2] <= 0.05, stopped


def groups(knapsack, people, stopped):
    """The pooled plan of those who stop at "enough", judged by their whole interviews, pooled."""
    study, setup, regrets = knapsack.study, knapsack.setup, []
    fixed, blank = (
        Interview(study, setup.model_copy(update={"by_value": False})),
        pool(study, setup, {}).solve(),
    )
    for first in range(0, len(people) - GROUP + 1, GROUP):
        members = range(first, first + GROUP)
        whole = {f"p{k}": [*answering(fixed, people[k], [])][-1].answers for k in members}
        full = pool(study, setup, whole).solve()
        early = pool(study, setup, {f"p{k}": stopped[k].answers for k in members}).solve()
        shares = np.mean([[*people[k].shares.values()] for k in members], axis=0)
        posteriors = [[one.posterior for one in goal.utilities.values()] for goal in full.goals.values()]
        costs = shares[:, None] * posteriors
        regrets.append([knapsack.loss(costs, one) - knapsack.least_loss(costs) for one in (blank, early)])
    before, after = np.mean(regrets, axis=0)
    print(f"  groups of {GROUP} who all stop at enough: regret {after:.2%} of the swings, from {before:.2%}")


def demo(count, seed, waits):
    study = loads(examples.text("questionnaire"), name="demo.yaml").revised(explain="none")
    setup = prepare(study, seconds=np.inf)
    start, screens, regrets = Interview(study, setup), [], []
    blank = complete(start).solve()
    for k in range(count):
        person = Person(study, setup, np.random.default_rng([seed, 3, k]), next(iter(RATINGS.values())))
        enough = next(one for one in answering(start, person, waits) if one.progress.enough)
        settled = [entry.question.id for entry in enough.entries if entry.settled]
        screens.append(len({enough.screen(key)[0].question.id for key in settled}))
        whole = Interview(study, setup.model_copy(update={"by_value": False}))
        while (question := whole.question) and question.kind not in ("comparison", "best"):
            whole = whole.answer(question.id, person(question))
        results = blank, complete(enough).solve(), complete(whole).solve()
        *losses, least = (person.loss({name: one.value for name, one in r.goals.items()}) for r in results)
        regrets.append(np.subtract(losses, least))
    before, after = np.sum(regrets, axis=0)
    print(f"The demo: enough after {np.median(screens):g} screens for the median person, ", end="")
    print(
        f"{np.quantile(screens, 0.9):g} for 9 in 10, with {after / before:.1%} open; {start.minutes} minutes"
    )
    return np.median(screens) <= 10


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--people", type=int, default=120)
    parser.add_argument("--seed", type=int, default=3, help="The order was tuned on 0 to 2.")
    parser.add_argument("--only", choices=["knapsack", "demo"])
    parser.add_argument("--lowest", type=float, default=0.5, help="The lowest level, in shares of the range.")
    args, waits, passed = parser.parse_args(), [], []
    LEVELS[:] = np.linspace(args.lowest, 1, STANCES)
    if args.only != "demo":
        knapsack = Knapsack(args.seed)
        for row, (name, ratings) in enumerate(RATINGS.items()):
            count = args.people // (row + 1)
            rngs = (np.random.default_rng([args.seed, row + 1, k]) for k in range(count))
            people = [Person(knapsack.study, knapsack.setup, rng, ratings) for rng in rngs]
            print(f"{count} people with {name}, on {len(knapsack.setup.pool.plans)} candidate plans:")
            met, stopped = measure(knapsack, people, waits)
            if not row:
                passed.append(met)
                groups(knapsack, people[: count // 4], stopped)
    if args.only != "knapsack":
        passed.append(demo(args.people // 2, args.seed, waits))
    median, slow = 1e3 * np.quantile(waits, [0.5, 0.99])
    print(f"The next question: {median:.0f} ms of processor time, and {slow:.0f} ms for 99 in 100")
    return 0 if all(passed) and slow < 100 else 1


if __name__ == "__main__":
    sys.exit(main())
