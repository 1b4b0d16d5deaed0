"""How much of a person's regret the comparisons remove, and how long the next pair takes.

    python benchmarks/comparisons.py [--people 300] [--seed 0]

The people are simulated. Each has one level on each of five goals, at 50, 75 or 100% of its payoff range, and
weights from a flat Dirichlet. They choose between plans for a fractional knapsack of 100 items, with logistic
noise whose slope Aspira is not told. Regret is their own loss for Aspira's plan, less their loss for the best
of all feasible plans. It exits with 1 if ten questions leave over 25% of the starting regret, if random pairs
leave less than 1.5 times as much, or if the next pair takes over 100 ms while the interview is in memory.
"""

import argparse
import multiprocessing
import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import highspy
import numpy as np

import aspira
from aspira import examples
from aspira.inference.learning import choice_model
from aspira.inference.learning.candidates import candidates
from aspira.interview import Interview, InterviewSetup, complete, prepare
from aspira.study import ChoiceSpec

GOALS, ITEMS, SLOPE = 5, 100, 60
LEVELS = np.array([0.5, 0.75, 1.0])
MARKS = (0, 5, 10, 20)
CHECKED = 5
"""In each row, so many people's plans are also found by `aspira.solve`."""
ROWS = {
    "Aspira's pairs": {},
    "noiseless people": {"slope": np.inf},
    "people who judge by their worst goal": {"worst": True},
    "random pairs": {"random": True},
}


class Knapsack:
    """The study, and the same model as a bare LP. `reach` is a plan's place in each goal's payoff range."""

    def __init__(self, seed):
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
            "comparisons": MARKS[-1],
            "seed": seed,
        }
        grounds = prepare(aspira.load(document), tries=0).goals.values()
        self.worst, self.swing = np.array([(span.worst, span.swing) for span in grounds]).T
        for goal, levels in zip(goals.values(), (self.worst + np.outer(LEVELS, self.swing)).T, strict=True):
            stances = {f"u{u}": {"level": level, "prior": 1 / 3} for u, level in enumerate(levels.tolist())}
            goal["beliefs"] = {"utilities": stances, "choice": "expected"}
        self.study = aspira.load(document)
        self.setup = InterviewSetup(goals=prepare(self.study, tries=0).goals, pool=candidates(self.study))

    def reach(self, plan):
        return (np.array([plan[name] for name in self.study.goals]) - self.worst) / self.swing

    def best(self, costs, *, worst=False):
        """The reach of least loss, where `costs` (goals, levels) price the shortfall from each level."""
        lp = highspy.Highs()
        lp.silent()
        lp.setOptionValue("presolve", "off")
        shortfalls, items = 1 if worst else costs.size, np.arange(ITEMS)
        lp.addVars(ITEMS + shortfalls, np.zeros(ITEMS + shortfalls), [1] * ITEMS + [np.inf] * shortfalls)
        lp.changeColsCost(shortfalls, ITEMS + np.arange(shortfalls), np.full(shortfalls, 1e3))
        lp.addRow(0, self.capacity, ITEMS, items, self.sizes)
        for k, ((g, u), cost) in enumerate(np.ndenumerate(costs)):
            price, column = cost / self.swing[g], ITEMS + k % shortfalls
            floor = cost * LEVELS[u] + price * self.worst[g]
            lp.addRow(floor, np.inf, ITEMS + 1, [*items, column], [*(price * self.profits[g]), 1])
        lp.run()
        assert lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return (self.profits @ lp.getSolution().col_value[:ITEMS] - self.worst) / self.swing


def loss(costs, reach, *, worst=False):
    each = costs * np.maximum(LEVELS - reach[:, None], 0)
    return each.max() if worst else each.sum()


class Person:
    """The same people, with the same luck, are in every row."""

    def __init__(self, knapsack, number, *, slope=SLOPE, worst=False):
        self.knapsack, self.slope, self.worst = knapsack, slope, worst
        self.rng = np.random.default_rng([knapsack.study.seed, 1, number])
        stances = np.eye(len(LEVELS))[self.rng.integers(len(LEVELS), size=GOALS)]
        self.costs = self.rng.dirichlet(np.ones(GOALS))[:, None] * stances
        self.noise = self.rng.logistic(size=MARKS[-1])

    def pick(self, options, asked):
        first, second = (loss(self.costs, self.knapsack.reach(plan), worst=self.worst) for plan in options)
        if first == second:
            return int(self.noise[asked] > 0)
        return int(first - second + self.noise[asked] / self.slope > 0)

    def regrets(self, reaches):
        own = self.knapsack.best(self.costs, worst=self.worst)
        least, *losses = (loss(self.costs, reach, worst=self.worst) for reach in (own, *reaches))
        return np.array(losses) - least


def opened(study, setup):
    """The interview at its first comparison, with all before it skipped."""
    interview = Interview(study, setup)
    while interview.question.kind != "comparison":
        interview = interview.answer(interview.question.id, None)
    return interview


def recommended(knapsack, interview, choices, *, check):
    """The plan of least expected loss."""
    costs = np.array(interview.kinds["comparison"].model.learner(choices).weighted_stances)
    reach = knapsack.best(costs)
    if check:
        result = aspira.solve(complete(interview).study.revised(choices=choices))
        solved = knapsack.reach({name: goal.value for name, goal in result.goals.items()})
        if abs(loss(costs, solved) - loss(costs, reach)) > 1e-6 or np.abs(solved - reach).max() > 1e-3:
            sys.exit(f"The bare LP reaches {reach}, but aspira.solve reaches {solved}.")
    return reach


def simulate(knapsack, count, *, random=False, **nature):
    """Each person's regret at each mark, and how many questions they were asked."""
    start, plans = opened(knapsack.study, knapsack.setup), knapsack.setup.pool.plans
    regrets, asked, next_of = [], [], {}
    for number in range(count):
        person, interview, choices, reaches = Person(knapsack, number, **nature), start, [], []
        for k in range(MARKS[-1] + 1):
            if k in MARKS:
                reaches.append(recommended(knapsack, interview, choices, check=number < CHECKED))
            if random and k < MARKS[-1]:
                options = [plans[j] for j in person.rng.choice(len(plans), 2, replace=False)]
                choices.append(ChoiceSpec(options=options, pick=person.pick(options, k)))
            elif not random and (question := interview.question):
                choices.append(ChoiceSpec(options=question.options, pick=person.pick(question.options, k)))
                # People who have given the same answers are in the same interview.
                picks = tuple(choice.pick for choice in choices)
                interview = next_of.get(picks) or interview.answer(question.id, picks[-1])
                if k < 8:
                    next_of[picks] = interview
        regrets.append(person.regrets(reaches))
        asked.append(len(choices))
    return np.array(regrets), np.array(asked)


def ratio(above, below):
    """Of two means over the same people, with its standard error by the delta method."""
    value = above.mean() / below.mean()
    return value, (above - value * below).std(ddof=1) / below.mean() / np.sqrt(len(above))


def forget():
    choice_model._learner.cache_clear()
    choice_model._next_pair.cache_clear()


def waits(study, setup, pickers):
    """Milliseconds from stored answers to the next question: with one answer new, and with all new."""
    warm, cold = [], []
    for pick in pickers:
        interview = opened(study, setup)
        for k in range(study.comparisons - 1):
            if not (question := interview.question):
                break
            answers = interview.answer(question.id, pick(question.options, k)).answers
            for times in (warm, cold):
                if times is cold:
                    forget()
                start = time.perf_counter()
                interview = Interview(study, setup, answers)
                _ = interview.question
                times.append(1000 * (time.perf_counter() - start))
        forget()
    return warm, cold


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--people", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0, help="Of the knapsack, the people and the study.")
    parser.add_argument("--workers", type=int, default=2)
    args = parser.parse_args()
    knapsack = Knapsack(args.seed)
    os.environ |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}  # For the workers alone.
    with ProcessPoolExecutor(args.workers, multiprocessing.get_context("spawn")) as workers:
        jobs = {name: workers.submit(simulate, knapsack, args.people, **how) for name, how in ROWS.items()}
    rows = {name: job.result() for name, job in jobs.items()}

    print(f"{args.people} simulated people, {len(knapsack.setup.pool.plans)} plans in the pool.")
    print("Mean true regret in % of the starting regret, ± one standard error, after so many questions:\n")
    print(f"{'':38}{'start':>7}{''.join(f'{mark:>13}' for mark in MARKS[1:])}  stopped before 10, 20")
    for name, (regrets, asked) in rows.items():
        shares = (ratio(100 * after, regrets[:, 0]) for after in regrets.T[1:])
        cells = "".join(f"{share:7.1f} ± {error:3.1f}" for share, error in shares)
        stopped = f"{(asked < 10).mean():19.0%}{(asked < 20).mean():4.0%}"
        print(f"{name:38}{regrets[:, 0].mean():7.4f}{cells}{stopped}")
    (chosen, asked), (control, _), ten = rows["Aspira's pairs"], rows["random pairs"], MARKS.index(10)
    times, error = ratio(control[:, ten], chosen[:, ten])
    print(f"\nAfter 10 questions, random pairs leave {times:.2f} ± {error:.2f} times as much.")
    if (early := asked < MARKS[-1]).any():
        kept = chosen[early, -1].mean() / chosen[:, 0].mean()
        print(f"Those who stop early keep {kept:.1%} of the mean start.")

    demo, coin = aspira.io.loads(examples.text("questionnaire")), np.random.default_rng(args.seed)
    timed = {
        "knapsack": waits(knapsack.study, knapsack.setup, [Person(knapsack, n).pick for n in range(6)]),
        "demo": waits(demo, prepare(demo, seconds=np.inf), [lambda *_: int(coin.integers(2))] * 10),
    }
    print(f"\n{'Milliseconds to the next question':38}{'median':>7}{'worst':>7}")
    for name, both in timed.items():
        for state, each in zip(("warm", "cold cache"), both, strict=True):
            print(f"{f'{name}, {state}':38}{np.median(each):7.0f}{max(each):7.0f}")
    return int(
        ratio(chosen[:, ten], chosen[:, 0])[0] > 0.25 or times < 1.5 or max(timed["knapsack"][0]) > 100
    )


if __name__ == "__main__":
    sys.exit(main())
