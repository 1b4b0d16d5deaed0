"""One solve: formulate the penalties, minimise the stages, break ties, test efficiency, and report."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial

from optimize.errors import NoPlanError, ProblemError, SolveNotice, SolverError
from optimize.goals import Penalty
from optimize.methods import Stage
from optimize.model import INF, ZERO, Linear, Model, Program, Reals, first_violation
from optimize.solve.efficiency import Efficiency, never_punishes_gain, rewards_gain
from optimize.solve.give import give_way, giving
from optimize.solve.penalties import PenaltyBuilder
from optimize.solve.solution import Solution, attainment, without_plan
from optimize.solve.stages import stage_objective, stage_value
from optimize.solvers import Effort, LexicographicSolver, Objective, SolvedStage, Termination, relative_gap

_LONG_SEARCH = 500
"""Simplex iterations in the stages: up to a tenth of a second."""


@dataclass(frozen=True)
class StageProgram:
    """A method's last stage, with the earlier ones held, for another solver to solve."""

    program: Program
    objective: Linear
    """Its optimum is the stage's achievement."""
    maximize: bool
    number: int
    """The stage's place in the method, from 1."""
    proved: bool
    """Whether the earlier stages, and whatever came from the payoff table, are proved optimal."""


class GoalProgram:
    """Goals and a method on a session's model: their penalties, and the stages solved so far.

    `SolverSession.goal_program` makes one, and it is used once: by `solve`, `validate`, `check_feasible` or
    `last_stage`, or by a sweep, which calls `formulate` and `solve_stages` itself. Where there is no plan,
    `solve` says why in its solution, and the others raise `NoPlanError`.
    """

    def __init__(self, model: Model, builder: PenaltyBuilder) -> None:
        self.model, self.builder, self.stages, self.notices = model, builder, builder.stages, builder.notices
        self.table, self.solver = builder.table, builder.table.solver
        self.penalties: dict[str, Penalty] = {}
        self.leading: Callable[[Program], Objective] | None = None
        """Adds an objective that comes before the method's stages, which then only break its ties."""
        self.tie_break: Callable[[Program, bool], Objective] | None = None
        """Adds an objective that follows the stages. It is told whether that is the last word on ties."""
        self.solved: list[SolvedStage] = []
        """The leading objective and each stage so far, as they stood before any goal gave way."""
        self.steps = INF
        """After so many, each search settles for the plan that it has, and the next one goes on from it."""
        self._costs: dict[str, list[Linear]] = {}

    def solve(self, *, efficient: bool, tested: bool = True) -> Solution:
        """With `efficient`, ties are broken. Unless `tested`, it stays unknown whether that sufficed."""
        try:
            self.formulate()
            termination = self.solve_stages(len(self.stages))
            taken_back = termination != "optimal" or self._take_back()
        except NoPlanError as error:
            # Tolerances that rest on a table which time cut short prove nothing.
            late = self.table.unproved and not self.solver.settings.gap and error.status == "infeasible"
            reason, notices = NoPlanError("timeout") if late else error, self.notices + self.table.notices()
            return without_plan(reason, self.model, self.solver, self.penalties, notices)
        plan, flag = self.lexicographic.require_plan(termination), None
        last = self.lexicographic.solved[-1]
        if termination == "optimal":
            if self.tie_break:
                self.lexicographic.minimize(self.tie_break(self.lexicographic.program, not efficient))
                plan = self.lexicographic.require_plan(termination)
            plan, flag = self._efficient(plan, restore=efficient, tested=tested)
        solution = self._solution(plan, flag)
        if taken_back:
            return solution
        return replace(solution, status="feasible", gap=solution.gap or relative_gap(last.value, last.bound))

    def validate(self) -> None:
        """Raise any `ProblemError` that the goals' curves would, without solving for a plan."""
        self.builder.build()

    def check_feasible(self) -> list[SolveNotice]:
        """Prove that some plan keeps the constraints and the goals' tolerances, and give the warnings."""
        self.formulate()
        anything = replace(Objective.of("feasible", ZERO), value=self._disallowed, floor=0.0)
        self.lexicographic.require_plan(self.lexicographic.minimize(anything))
        return self.notices

    def last_stage(self) -> StageProgram:
        """Solve all the stages but the last, and give that one as a mixed-integer program."""
        self.formulate()
        if self.lexicographic.program.indicators:
            raise ProblemError(
                "goals",
                "A goal whose value has no bound must choose among levels with their own tolerances, "
                "which no mixed-integer program can state.",
                "Bound the goal's variables, or give all its levels one tolerance.",
            )
        number, out_of = len(self.stages), self.stages[-1].out_of
        finished = self.solve_stages(number - 1) == "optimal" and not self.table.unproved
        proved = finished and all(stage.proved for stage in self.solved)
        linear = self.objective(number).linear
        objective = linear if out_of is None else linear * -1.0 + out_of
        return StageProgram(self.lexicographic.held_program(), objective, out_of is not None, number, proved)

    def formulate(
        self, wanted: Callable[[Penalty], bool] = lambda penalty: True, *, near: Iterable[Reals] = ()
    ) -> None:
        """Make the program, with the `wanted` goals in it. `near` holds further plans to start from."""
        first, *others = self.stages[0].factors
        if not others and self.builder.goals[first].aspiration is None:
            self.builder.ranges.prove_best(first)  # That is the plan's first stage, and no mere preparation.
        self._curves, program = self.builder.build(), Program(self.solver.model)
        for name, built in self._curves.items():
            penalty = Penalty(name, self.table.exprs[name], built.curves, self.solver.rounding)
            if wanted(penalty):
                self.penalties[name] = penalty
                self._costs[name] = penalty.formulate(program, partial(self.table.reach, name))
        self.lexicographic = LexicographicSolver(self.solver, program, [*self.table.plans, *near])
        self._iterations = self.solver.iterations

    def solve_stages(self, count: int, *, slack: float = 0.0) -> Termination:
        """Minimise the first so many stages, or as many as the solver finishes. The last has the `slack`."""
        for number in range(0 if self.leading else 1, count + 1):
            self._announce(number)
            effort = Effort(steps=self.steps, slack=slack * (number == count))
            if self.solver.remaining() <= 0 < self.solver.grace:
                effort = Effort(plain=True, rounding=self.solver.grace)
            termination = self.lexicographic.minimize(self.objective(number), effort)
            if termination == "stopped" and self.steps < INF and self.solver.remaining() > 0:
                termination = "optimal"
            if termination == "unbounded":
                raise NoPlanError("unbounded", self._unbounded(self.stages[number - 1]))
            self.lexicographic.require_plan(termination)
            self.solved.append(self.lexicographic.solved[-1])
            self.solver.progress.end(self.solved[-1].value, self.solved[-1].bound)
            if termination != "optimal":
                stopped = termination == "stopped"
                why = "Time ran out" if stopped else f"The solver failed ({self.solver.fault})"
                message = (
                    f"{why} in {self._stage_name(number)}. "
                    "The plan meets every constraint, but a better one may exist."
                )
                self.notices.append(
                    SolveNotice("time-limit" if stopped else "solver-failed", "solver", message)
                )
                return termination
            if number:
                self._give_way(number)
        return "optimal"

    def _announce(self, number: int) -> None:
        if not number:
            self.solver.progress.begin("Finding the fairest plan", 0.0, float)
        else:
            share = (number - 1) / len(self.stages)
            self.solver.progress.begin("Finding the plan", share, self.stages[number - 1].achievement)

    def _give_way(self, number: int) -> None:
        def objective(label: str, stage: Stage) -> Objective:
            return self._stage_objective(f"stage{number}_{label}", stage)

        if goals := {
            name: self.builder.goals[name] for name in giving(self.builder.goals, self.stages, number)
        }:
            give_way(self.lexicographic, self.stages[number - 1], goals, self.penalties, objective)

    def _take_back(self) -> bool:
        """Return to each stage, in order, what it gave and later ones did not need. False if not proved."""
        for number, stage in enumerate(self.stages, 1):
            if giving(self.builder.goals, self.stages, number):
                termination = self.lexicographic.minimize(
                    self._stage_objective(f"stage{number}_again", stage)
                )
                if not self.lexicographic.solved[-1].proved:
                    code = {"optimal": "gap", "stopped": "time-limit"}.get(termination, "solver-failed")
                    message = f"Stage {number} may have given more than the later ones needed."
                    self.notices.append(SolveNotice(code, "solver", message))
                    return False
        return True

    def _stage_name(self, number: int) -> str:
        return f"stage {number} of {len(self.stages)}" if number else "the search for the fairest plan"

    def _disallowed(self, plan: Reals) -> float:
        """Infinite if a goal is outside the range that it may not leave, and otherwise 0."""
        return 0.0 if stage_value(self.stages[0], self.penalties, plan) < INF else INF

    def objective(self, number: int) -> Objective:
        """A stage, from 1, once the program is formulated. The leading objective is 0."""
        stage, program = self.stages[number - 1], self.lexicographic.program
        if not number and self.leading:
            leading = self.leading(program)
            return replace(leading, value=lambda plan: leading.value(plan) + self._disallowed(plan))
        return self._stage_objective(f"stage{number}", stage)

    def _stage_objective(self, name: str, stage: Stage) -> Objective:
        return stage_objective(name, stage, self.penalties, self._costs, self.lexicographic.program)

    def _efficient(self, plan: Reals, *, restore: bool, tested: bool) -> tuple[Reals, bool | None]:
        efficiency = Efficiency(self.table, {name: built.ideal for name, built in self._curves.items()})
        # A short search is simply tested. After a long one, the test would take as long again.
        long = self.solver.iterations - self._iterations > _LONG_SEARCH and not self.leading
        senses, limited = self.table.senses, long and self.table.rules.limits_search
        monotone = long and all(never_punishes_gain(p, senses[name]) for name, p in self.penalties.items())
        if monotone and limited and all(self._rewards_gain(name, plan) for name in self.penalties):
            return plan, True
        if restore:
            self.solver.progress.begin("Breaking ties")
            plan, undominated = efficiency.restore(
                self.lexicographic, Effort(steps=self.steps, plain=limited)
            )
            if monotone and undominated:
                return plan, True  # A plan that dominated it would keep every stage, and so have been found.
        if not tested:
            return plan, None
        self.solver.progress.begin("Testing efficiency")
        result = efficiency.test(plan, restored=restore)
        if restore and result.better is not None and self._no_worse(result.better, plan):
            plan = result.better
            result = efficiency.test(plan, restored=True)
        self.notices += [result.notice] if result.notice else []
        return plan, result.efficient

    def _rewards_gain(self, name: str, plan: Reals) -> bool:
        """Or else the goal is at its best, and has nothing to gain."""
        loss = self.table.objective(name, self.table.sign(name))
        return loss.value(plan) <= loss.floor + self.penalties[name].noise(plan) or any(
            solved.proved and rewards_gain(stage, solved, self.penalties[name], self.table.senses[name], plan)
            for stage, solved in zip(self.stages, self.solved, strict=True)
        )

    def _no_worse(self, plan: Reals, than: Reals) -> bool:
        return all(
            stage.objective.value(plan) <= stage.objective.value(than) + self.solver.rounding * stage.size
            for stage in self.lexicographic.solved
        )

    def _solution(self, plan: Reals, efficient: bool | None) -> Solution:
        if broken := first_violation(self.model, plan, self.solver.rounding):
            raise SolverError(f"The solver's plan breaks {broken}. Try another solver, or rescale the model.")
        stages, solved = self.stages, self.solved
        values = [stage_value(stage, self.penalties, plan) for stage in stages]
        every = [*([(Stage({}), solved[0].value)] if self.leading else []), *zip(stages, values, strict=True)]
        unproved = [k for k in range(len(every)) if k >= len(solved) or not solved[k].proved]
        gap = None
        if unproved:
            first = unproved[0]
            stage, value = every[first]
            if first < len(solved):
                gap = relative_gap(*map(stage.achievement, (value, min(value, solved[first].bound))))
            if not any(notice.path == "solver" for notice in self.notices):
                number = first + (not self.leading)
                what = f"Stage {number}" if number else self._stage_name(number).capitalize()
                message = f"{what} stopped within the `gap` allowed, short of a proof."
                self.notices.append(SolveNotice("gap", "solver.gap", message))
        elif self.table.unproved:
            gap = self.table.gap()
        self.notices += self.table.notices()
        fuzzy = self.builder.method.uses_memberships
        return Solution(
            status="feasible" if unproved or self.table.unproved else "optimal",
            achievement=tuple(stage.achievement(value) for stage, value in zip(stages, values, strict=True)),
            plan=dict(zip(self.model.names, plan.tolist(), strict=True)),
            goals={
                name: attainment(penalty, self.builder.goals[name].sense, plan, membership=fuzzy)
                for name, penalty in self.penalties.items()
            },
            efficient=efficient,
            gap=gap,
            payoff=dict(self.builder.ranged),
            warnings=tuple(self.notices),
        )

    def _unbounded(self, stage: Stage) -> tuple[str, ...]:
        part = stage.component
        rewarded = [name for name in stage.factors if self.penalties[name].floor[part] == -INF]
        unbounded = [name for name in rewarded if self.lexicographic.is_unbounded(self._costs[name][part])]
        return tuple(unbounded or rewarded)
