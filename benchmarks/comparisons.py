"""How much of a person's regret ten choices remove, how often they are doubted, and how long each takes.

    python benchmarks/comparisons.py [--people 300] [--seed 0] [--columns 0 1 2 3]

The people are simulated. Each has a level on each of five goals, at 50, 75 or 100% of its payoff range, and
weights from a flat Dirichlet. They choose among plans for a fractional knapsack of 100 items, by a logit
whose slope Aspira is not told. Regret is their loss for Aspira's plan, less their loss for the best of all
feasible plans. It exits with 1 if sets of four leave more regret than a row allows, or if the next question
takes over 100 ms while the interview is in memory.
"""

import argparse
import sys
import time
from collections import defaultdict

import highspy
import numpy as np

import aspira
from aspira import examples
from aspira.analysis import goal_program, resolve_aspirations
from aspira.inference import infer_all, infer_posteriors
from aspira.inference.learning import choice_model
from aspira.inference.learning.contradictions import unexplained
from aspira.interview import Interview, prepare
from aspira.study import ChoiceSpec, open_session
from elicit.choices import next_options
from optimize import Weighted

GOALS, ITEMS, SLOPE, QUESTIONS = 5, 100, 60, 10
LEVELS = np.array([0.5, 0.75, 1.0])
CHECKED = 2
"""In each column, so many plans are also found by `aspira.solve`."""
ROWS = {
    "as the model assumes": ({}, 0.12),
    "one answer in ten is random": ({"lapse": 0.1}, 0.16),
    "they judge by their worst goal": ({"worst": True}, 0.25),
    "their levels are none of those listed": ({"unlisted": True}, 0.20),
    "every answer is random": ({"lapse": 1.0}, np.inf),
}
"""Each kind of person, and the most regret that may be left. Of the last there are a third as many."""
COLUMNS = {
    "sets of four": {"size": 4},
    "pairs": {"size": 2},
    "four, twice the noise": {"size": 4, "slope": SLOPE / 2},
    "format 1's pairs": {"size": 2, "version": 1},
}


class Knapsack:
    """The study, and the same model as a bare LP. `reach` is a plan's place in each goal's payoff range."""

    def __init__(self, seed, version):
        rng = np.random.default_rng([seed, 0])
        self.profits, self.sizes = rng.random((GOALS, ITEMS)) ** 3, rng.uniform(1, 20, ITEMS)
        self.capacity, items = 0.3 * self.sizes.sum(), [f"x{j}" for j in range(ITEMS)]
        goals = {
            f"g{g}": {"expr": dict(zip(items, row, strict=True)), "sense": "max"}
            for g, row in enumerate(self.profits.tolist())
        }
        room = {"expr": dict(zip(items, self.sizes.tolist(), strict=True)), "max": float(self.capacity)}
        document = {
            "variables": {item: {"max": 1} for item in items},
            "constraints": {"room": room},
            "goals": goals,
            "normalize": "range",
            "comparisons": QUESTIONS,
            "seed": seed,
            "format": version,
        }
        grounds = prepare(aspira.load(document), tries=0).goals.values()
        self.worst, self.swing = np.array([(span.worst, span.swing) for span in grounds]).T
        for goal, levels in zip(goals.values(), (self.worst + np.outer(LEVELS, self.swing)).T, strict=True):
            stances = {f"u{u}": {"level": level, "prior": 1 / 3} for u, level in enumerate(levels.tolist())}
            goal["beliefs"] = {"utilities": stances, "choice": "expected"}
        self.study = aspira.load(document)
        self.setup, self.session = prepare(self.study, seconds=np.inf), open_session(self.study)
        self.model = choice_model.ChoiceModel(self.study, self.setup.goals, infer_all(self.study), None)
        self.version, self.plans, self.checked = version, self.setup.pool.plans, 0
        self.candidates = self.model.at_every_level(self.plans)
        self.reaches = np.array([*map(self.reach, self.plans)])

    def reach(self, plan):
        return (np.array([plan[name] for name in self.study.goals]) - self.worst) / self.swing

    def best(self, weights, levels, *, worst):
        """The reach of least loss for one person."""
        lp = highspy.Highs()
        lp.silent()
        lp.setOptionValue("presolve", "off")
        shortfalls, items = 1 if worst else GOALS, np.arange(ITEMS)
        lp.addVars(ITEMS + shortfalls, np.zeros(ITEMS + shortfalls), [1] * ITEMS + [np.inf] * shortfalls)
        lp.changeColsCost(shortfalls, ITEMS + np.arange(shortfalls), np.full(shortfalls, 1e3))
        lp.addRow(0, self.capacity, ITEMS, items, self.sizes)
        for g, price in enumerate(weights / self.swing):
            floor, column = weights[g] * levels[g] + price * self.worst[g], ITEMS + g % shortfalls
            lp.addRow(floor, np.inf, ITEMS + 1, [*items, column], [*(price * self.profits[g]), 1])
        lp.run()
        assert lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return (self.profits @ lp.getSolution().col_value[:ITEMS] - self.worst) / self.swing

    def question(self, choices, shown, size):
        if self.version == 1:
            return self.model.next_pair(choices, self.plans, frozenset(shown))
        last = len(choices) == QUESTIONS - 1
        return next_options(self.model.learner(choices), self.candidates, shown, size, last=last).options

    def recommended(self, choices):
        """By the steps of `aspira.solve`, in a session that is kept."""
        study = self.study.model_copy(update={"choices": tuple(choices)})
        posteriors = infer_posteriors(study, self.session)
        program = goal_program(
            self.session, posteriors, resolve_aspirations(self.session, posteriors, Weighted())
        )
        solution = program.solve(efficient=False, tested=False)
        if solution.status != "optimal":
            sys.exit(f"A plan is not proved: {solution.warnings}")
        if choices and self.checked < CHECKED:
            self.checked += 1
            solved = aspira.solve(self.study.revised(choices=choices, explain="none"))
            if abs(solved.achievement[0] - solution.achievement[0]) > 1e-6:
                sys.exit(f"The steps reach {solution.achievement}, but aspira.solve {solved.achievement}.")
        return self.reach({name: goal.value for name, goal in solution.goals.items()})


class Person:
    """The same people, with the same luck, are in every row and column."""

    def __init__(self, knapsack, number, *, slope=SLOPE, lapse=0.0, worst=False, unlisted=False):
        self.knapsack, self.slope, self.worst = knapsack, slope, worst
        rng = np.random.default_rng([knapsack.study.seed, 1, number])
        self.levels, self.weights = (
            LEVELS[rng.integers(len(LEVELS), size=GOALS)],
            rng.dirichlet(np.ones(GOALS)),
        )
        self.noise, self.lapses = rng.gumbel(size=(QUESTIONS, 4)), rng.random(QUESTIONS) < lapse
        self.levels = rng.uniform(0.4, 1.0, GOALS) if unlisted else self.levels
        self.guesses = lapse == 1

    def loss(self, reach):
        each = self.weights * np.maximum(self.levels - reach, 0)
        return each.max(axis=-1) if self.worst else each.sum(axis=-1)

    def pick(self, reaches, asked):
        heeded = 0 if self.lapses[asked] else self.slope * self.loss(reaches)
        return int(np.argmax(self.noise[asked, : len(reaches)] - heeded))

    def regrets(self, *reaches):
        own = self.knapsack.best(self.weights, self.levels, worst=self.worst)
        return self.loss(np.array(reaches)) - self.loss(own)


def simulate(knapsack, people, size, choices=(), shown=()):
    """Each person, with their choices and plan. Those who have answered alike share the work."""
    options = knapsack.question(choices, shown, size) if len(choices) < QUESTIONS else None
    if not options:
        reach = None if all(person.guesses for person in people) else knapsack.recommended(choices)
        doubted = any(unexplained([knapsack.model.learner(choices).forecasts]))
        yield from ((person, reach, doubted, len(choices)) for person in people)
        return
    groups = defaultdict(list)
    for person in people:
        groups[person.pick(knapsack.reaches[[*options]], len(choices))].append(person)
    for pick, group in groups.items():
        choice = ChoiceSpec(options=[knapsack.plans[k] for k in options], pick=pick)
        yield from simulate(knapsack, group, size, (*choices, choice), (*shown, frozenset(options)))


def column(knapsack, count, size, slope=SLOPE):
    """For each row: the share of regret left and its error, the share doubted, and that stopped early."""
    rows = {
        name: [
            Person(knapsack, number, slope=slope, **nature)
            for number in range(count if most < np.inf else count // 3)
        ]
        for name, (nature, most) in ROWS.items()
    }
    knapsack.session, knapsack.checked = open_session(knapsack.study), 0
    start, everyone = knapsack.recommended(()), [person for people in rows.values() for person in people]
    ended = {person: rest for person, *rest in simulate(knapsack, everyone, size)}
    for name, people in rows.items():
        reaches, doubted, asked = zip(*map(ended.get, people), strict=True)
        left = np.nan, np.nan
        if not people[0].guesses:
            left = ratio(
                *np.transpose([one.regrets(own, start) for one, own in zip(people, reaches, strict=True)])
            )
        yield name, (*left, np.mean(doubted), np.mean(np.less(asked, QUESTIONS)))


def ratio(above, below):
    """Of two means over the same people, with its standard error by the delta method."""
    value = above.mean() / below.mean()
    return value, (above - value * below).std(ddof=1) / below.mean() / np.sqrt(len(above))


def forget():
    choice_model._learner.cache_clear()
    choice_model._next_options.cache_clear()


def waits(study, setup, pickers):
    """Milliseconds from stored answers to the next choice: with one answer new, and with all new."""
    warm, cold = [], []
    for pick in pickers:
        interview, asked = Interview(study, setup), 0
        while question := interview.question:
            if question.kind != "best":
                interview = interview.answer(question.id, None)
                continue
            kept = interview.kinds["best"].stored(question, pick(question.options, asked))
            answers, asked = interview.answers | {question.id: kept}, asked + 1
            for times in (warm, cold):
                if times is cold:
                    forget()
                start = time.process_time()
                interview = Interview(study, setup, answers)
                _ = interview.question
                times.append(1000 * (time.process_time() - start))
        forget()
    return warm, cold


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--people", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0, help="Of the knapsack, the people and the study.")
    parser.add_argument(
        "--columns", type=int, nargs="*", default=range(len(COLUMNS)), help=", ".join(COLUMNS)
    )
    args, failed = parser.parse_args(), False
    knapsack = Knapsack(args.seed, 2)
    print(f"{args.people} simulated people a row, and {len(knapsack.plans)} plans in the pool.")
    for number in args.columns:
        heading, how = [*COLUMNS.items()][number]
        own = Knapsack(args.seed, how["version"]) if "version" in how else knapsack
        print(f"\n{heading:40}{'% of regret left':>16}{'doubted':>9}{'stopped early':>15}")
        for name, (left, error, doubted, early) in column(
            own, args.people, how["size"], how.get("slope", SLOPE)
        ):
            print(f"{name:40}{100 * left:10.1f} ± {100 * error:3.1f}{doubted:9.0%}{early:15.0%}", flush=True)
            failed |= not number and left > ROWS[name][1]

    return int((0 in args.columns and slowest(knapsack, args.seed) > 100) or failed)


def slowest(knapsack, seed):
    """Print the waits, and give the longest on the knapsack while the interview is in memory."""

    def picker(person):
        return lambda options, asked: person.pick(np.array([*map(knapsack.reach, options)]), asked)

    demo, coin = aspira.io.loads(examples.text("questionnaire")), np.random.default_rng(seed)
    timed = {
        "knapsack": waits(knapsack.study, knapsack.setup, [picker(Person(knapsack, n)) for n in range(3)]),
        "demo": waits(demo, prepare(demo, seconds=np.inf), [lambda *_: int(coin.integers(2))] * 3),
    }
    print(f"\n{'Milliseconds to the next question':38}{'median':>7}{'worst':>7}")
    for name, both in timed.items():
        for state, each in zip(("warm", "cold cache"), both, strict=True):
            print(f"{f'{name}, {state}':38}{np.median(each):7.0f}{max(each):7.0f}")
    return max(timed["knapsack"][0])


if __name__ == "__main__":
    sys.exit(main())
