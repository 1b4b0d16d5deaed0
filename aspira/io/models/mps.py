"""MPS files. HiGHS reads the numbers, once the parts that it would drop or misread are taken out."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal, NoReturn

import numpy as np

from aspira.io.models.common import Indicator, join_brackets, listed, restored, unsupported, with_indicators
from aspira.io.models.objectives import ATTRIBUTES, SavedObjective, with_objectives
from aspira.study import ImportedModel, StudyError, limits
from aspira.study.compile.expressions import Expression
from aspira.study.document.values import UNPRINTABLE
from optimize import Model

_COLUMNS = re.compile(r"\n[ \t]*+COLUMNS[ \t]*+\n", re.IGNORECASE)
_SETTINGS = ("OBJSENSE", "OBJSENS", "OBJNAME")
_ROW_SECTIONS = ("ROWS", "LAZYCONS", "USERCUTS")
_DATA_SECTIONS = ("COLUMNS", "RHS", "RANGES", "BOUNDS")
_WITH_ARGUMENT = (*_SETTINGS, "RHS", "RANGES", "QSECTION", "QCMATRIX", "SCENARIO")
_SHORT_LINE = re.compile(r"\n[ \t]*+([^\s*]\S*+)(?:[ \t]++(\S++))?+[ \t]*+(?=\n)")
# HiGHS takes a column with one of these names for a heading, and skips a last row name that has no number.
_SKIPPED = re.compile(
    r"\n[ \t]*+(?:((?i:name|objsense|qsection|qcmatrix|csection))[ \t]"
    r"|[^\s*]\S*+[ \t]++(?:\S++[ \t]++\S++[ \t]++)?+([^\s\d.+\-']\S*+)[ \t]*+\n)"
)
_FIXED_WIDTH = 8
"""Of a name in the fixed format, where it may hold spaces."""
_FIELD = r"[ \t]++\S++"
_SET_NAMES = {
    "RHS": re.compile(rf"\n[ \t]*+([^\s*]\S*+)(?:{_FIELD}{_FIELD})++[ \t]*+(?=\n)"),
    "BOUNDS": re.compile(rf"\n[ \t]*+[A-Z]{{2}}[ \t]++(\S++){_FIELD}{_FIELD}[ \t]*+(?=\n)"),
}
_SET_NAMES["RANGES"] = _SET_NAMES["RHS"]
_HARMLESS = re.compile(r"\|value\||ignored 0 duplicate values and \d+ fractional integer bounds")
"""Tiny coefficients are dropped. An integer's bound that is infinite or fractional is kept as it is."""


@dataclass
class _Parts:
    """What an MPS file says besides its rows' numbers."""

    head: list[str] = field(default_factory=list)
    """The lines before COLUMNS, with lazy constraints and user cuts among the rows."""
    comments: str = ""
    settings: dict[str, str] = field(default_factory=dict)
    free: list[tuple[str, int, list[float]]] = field(default_factory=list)
    """Each N row's name, place in `head`, and priority, weight and tolerances if it has them."""
    data: dict[str, str] = field(default_factory=dict)
    indicators: list[Indicator] = field(default_factory=list)


def looks_like_mps(text: str) -> bool:
    return _COLUMNS.search(text) is not None


def read_mps(text: str) -> ImportedModel:
    text, parts = join_brackets(text) + "\n", _Parts()
    if not (columns := _COLUMNS.search(text)):
        raise StudyError.at("model", "It has no COLUMNS section.", "Check that it is a whole MPS file.")
    _read_head(text[: columns.start()], parts)
    _read_body(text, columns.start(), parts)
    names = [name for name, _, _ in parts.free]
    objective = parts.settings.get("OBJNAME", names[0] if names else None)
    if objective is not None and names.count(objective) != 1:
        raise StudyError.at(
            "model", f"Its objective {objective[:80]!r} is not the name of one N row.", "Correct the name."
        )
    # HiGHS would drop each further N row, so it is read as an equation.
    for name, i, _ in parts.free:
        if name != objective:
            parts.head[i] = re.sub("[Nn]", "E", parts.head[i], count=1)
    body = "".join(f"\n{heading}{lines}" for heading, lines in parts.data.items())
    imported = _through_highs("\n".join(parts.head) + body + "\nENDATA\n")

    model, free = imported.model, {restored(name) for name in names if name != objective}
    further = {}
    for i in [i for i, name in enumerate(model.row_names) if name in free]:
        row = model.row(i)
        terms = {model.names[j]: v for j, v in zip(row.index.tolist(), row.value.tolist(), strict=True)}
        # As for the objective, the right-hand side of a free row is minus its constant.
        further[model.row_names[i]] = Expression(terms, 0.0 - float(model.row_lower[i]))
        model.row_lower[i], model.row_upper[i] = -np.inf, np.inf
    imported = replace(
        imported,
        sense=_sense(parts),
        objective_name=objective and restored(objective),
        free_rows={name: expression.constant for name, expression in further.items()},
        notices=tuple(_doubts(parts, imported)),
    )
    if any(numbers for _, _, numbers in parts.free):
        first, objectives = imported.objective or Expression({}), []
        for name, _, numbers in parts.free:
            if not numbers:
                raise StudyError.at(
                    "model",
                    f"The N row {name[:80]!r} has no priority, weight and tolerances, and another has.",
                    "Give all four numbers after each N row's name.",
                )
            objectives.append(SavedObjective(restored(name), further.get(restored(name), first), *numbers))
        imported = with_objectives(imported, objectives)
    elif further:
        message = (
            f"Only the N row {imported.objective_name!r} is optimised, and not {listed(list(further))}. "
            "To make goals of those too, name them with row in a study."
        )
        imported = replace(imported, study_notices=(("model-rows", message),))
    return with_indicators(imported, parts.indicators)


def _read_head(text: str, parts: _Parts) -> None:
    section = ""
    for number, line in enumerate(text.split("\n"), 1):
        fields = line.split()
        if section in _ROW_SECTIONS and len(fields) > 1 and fields[0] in ("L", "G", "E"):
            parts.head.append(line)
            continue
        word = fields[0].upper() if fields else "*"
        value = line.strip()[len(word) :].strip()
        if word.startswith("*"):
            parts.comments += f"{line.strip()}\n" if len(parts.head) < 2 and number < 100 else ""
        elif word in _SETTINGS:
            section = "OBJNAME" if word == "OBJNAME" else "OBJSENSE"
            if value:
                parts.settings[section], section = value, ""
        elif section in _SETTINGS:
            parts.settings[section], section = line.strip(), ""
        elif word in _ROW_SECTIONS:
            parts.head += ["ROWS"] * (word == "ROWS")
            section = word
        elif section in _ROW_SECTIONS and word == "N" and value:
            numbers = _numbers(fields[2:]) if len(fields) == 2 + len(ATTRIBUTES) else []
            if len(fields) > 2 and not numbers and len(value) > _FIXED_WIDTH:
                remedy = "Give its priority, weight, absolute and relative tolerance, or none of them."
                _fail(number, f"The N row {fields[1][:80]!r} has more after its name.", remedy)
            parts.free.append((fields[1] if numbers else value, len(parts.head), numbers))
            parts.head.append(f" N  {fields[1]}" if numbers else line)
        elif word == "NAME" or (section in _ROW_SECTIONS and value):
            parts.head.append(line)
        else:
            _fail(number, *unsupported(fields[0]))


def _read_body(text: str, start: int, parts: _Parts) -> None:
    def line_at(place: int) -> int:
        return text.count("\n", 0, place) + 2

    headings = [
        line
        for line in _SHORT_LINE.finditer(text, start)
        if (line[1].upper() in _WITH_ARGUMENT if line[2] else not line[1].upper().startswith(("MAX", "MIN")))
    ]
    for heading, following in zip(headings, [*headings[1:], None], strict=True):
        word, stop = heading[1].upper(), following.start() if following else len(text)
        lines = text[heading.end() : stop]
        if word in _DATA_SECTIONS:
            if word != "BOUNDS" and (skipped := _SKIPPED.search(text, heading.end(), stop + 1)):
                if skipped[2]:
                    _fail(line_at(skipped.start()), f"{skipped[2][:80]!r} has no number.", "Give it one.")
                _fail(line_at(skipped.start()), f"The name {skipped[1]!r} is also a section's.", "Rename it.")
            parts.data[word] = parts.data.get(word, "") + lines
            continue
        entries = [line.split() for line in lines.split("\n") if line.strip() and line[0] != "*"]
        if word == "ENDATA":
            # CPLEX once wrote a quadratic objective as a second model. Other text there is a remark.
            if following and any(later[1].upper() == word for later in headings if later.start() >= stop):
                _fail(line_at(heading.start()), "There is another model after ENDATA.", "Keep one.")
            return
        if word in _SETTINGS:
            value = heading[2] or " ".join(" ".join(entry) for entry in entries)
            parts.settings["OBJNAME" if word == "OBJNAME" else "OBJSENSE"] = value
        elif word == "INDICATORS":
            for entry in entries:
                if len(entry) != 4 or entry[0].upper() != "IF" or not _numbers(entry[3:]):
                    problem = f"Aspira does not take the indicator constraint {' '.join(entry)[:80]!r}."
                    _fail(
                        line_at(heading.start()), problem, "Write IF, the row, a binary variable, and 0 or 1."
                    )
                parts.indicators.append(Indicator(restored(entry[1]), restored(entry[2]), float(entry[3])))
        elif entries or word not in ("SOS", "SETS", "QUADOBJ", "QMATRIX", "QSECTION"):
            _fail(line_at(heading.start()), *unsupported(heading[1]))
    raise StudyError.at("model", "It has no ENDATA line.", "Check that it is a whole MPS file.")


def _sense(parts: _Parts) -> Literal["min", "max"] | None:
    # Under this comment PuLP 3 writes the objective as it is, and PuLP 4 writes it negated.
    if "OBJSENSE" not in parts.settings and "*SENSE:MAX" in parts.comments.upper():
        return None
    sense = parts.settings.get("OBJSENSE", "MIN").upper()
    if not sense.startswith(("MAX", "MIN")):
        raise StudyError.at("model", f"Its OBJSENSE is {sense[:40]!r}.", "Write MAX or MIN.")
    return "max" if sense.startswith("MAX") else "min"


def _doubts(parts: _Parts, imported: ImportedModel) -> Iterator[tuple[str, str]]:
    """Warnings for what readers of MPS files do not agree on."""
    model, costs = imported.model, imported.objective.terms.values() if imported.objective else ()
    if "OBJSENSE" not in parts.settings:
        if "* Class:" in parts.comments or any(name == "OBJROW" for name, _, _ in parts.free):
            yield (
                "model-sense",
                "The objective is minimised, but python-mip, CBC and GLPK do not save the sense in an MPS "
                "file. Write an LP file instead, or add the line OBJSENSE MAX or OBJSENSE MIN before ROWS.",
            )
        elif "* ENCODING=" in parts.comments and min(costs, default=0) < 0:
            yield (
                "model-sense",
                "CPLEX saves a maximum in an MPS file as the minimum of its negative. The plan is the same, "
                "but the objective's value may differ. An LP file keeps the sense.",
            )
    binary = np.flatnonzero(model.integer & (model.lower == 0) & (model.upper == 1))
    bounded = set(map(restored, parts.data.get("BOUNDS", "").split())) if len(binary) else set()
    if assumed := [model.names[j] for j in binary if model.names[j] not in bounded]:
        yield (
            "model-integers",
            f"An integer with no line under BOUNDS is taken to be 0 or 1, by the MPS convention: "
            f"{listed(assumed)}. Give each a BV line if so, or a PL line if it has no upper bound.",
        )
    # HiGHS makes a new last column of each unknown name under BOUNDS.
    unused = model.names[int(model.index.max(initial=-1)) + 1 :]
    declared = set(map(restored, parts.data["COLUMNS"].split())) if unused else set()
    if strays := [name for name in unused if name not in declared and " " not in name]:
        yield "model-bounds", f"BOUNDS names {listed(strays)}, and COLUMNS does not. Check the spelling."
    for heading, pattern in _SET_NAMES.items():
        if len(sets := sorted(set(pattern.findall(parts.data.get(heading, "") + "\n")))) > 1:
            yield (
                "model-bounds",
                f"{heading} has the sets {listed(sets)}, which all apply. Some solvers read only the first.",
            )


def _numbers(fields: list[str]) -> list[float]:
    try:
        return [float(one) for one in fields]
    except ValueError:
        return []


def _fail(line: int, problem: str, remedy: str) -> NoReturn:
    raise StudyError.at("model", f"Line {line}: {problem}", remedy)


def _through_highs(text: str) -> ImportedModel:
    import highspy

    highs = highspy.Highs()
    with tempfile.TemporaryDirectory() as folder:
        path, log = Path(folder, "model.mps"), Path(folder, "log")
        path.write_bytes(text.encode())
        highs.setOptionValue("log_to_console", False)
        highs.setOptionValue("log_file", str(log))
        highs.setOptionValue("small_matrix_value", limits.SMALLEST)
        failed = highs.readModel(str(path)) == highspy.HighsStatus.kError
        highs.setOptionValue("log_file", "")
        messages = log.read_text("utf-8", "replace").replace(str(path), "the file").splitlines()
    # HiGHS reports success after skipping what it does not understand, and says so only in its log.
    for message in messages:
        level, _, finding = message[:500].partition(":")
        lossy = re.search("ignored|same name", finding) and not _HARMLESS.search(finding)
        if (level == "ERROR" and failed) or (level == "WARNING" and lossy):
            finding = UNPRINTABLE.sub("?", restored(finding).strip().removesuffix(": ignored"))[:300]
            raise StudyError.at("model", f"HiGHS reports: {finding}.", "Correct the MPS file.")
    lp = highs.getLp()
    if failed or not lp.num_col_:
        raise StudyError.at("model", "No variables can be read from it.", "Check that it is in MPS format.")
    if highs.getHessianNumNz():
        raise StudyError.at("model", "Its objective is quadratic.", "Use a linear model.")
    names = tuple(map(restored, lp.col_names_))
    kinds = np.array([int(kind) for kind in lp.integrality_] or [0] * len(names))
    for j in np.flatnonzero(kinds > int(highspy.HighsVarType.kInteger)):
        raise StudyError.at(
            "model", f"The variable {names[j]!r} is semi-continuous.", "Model it with a binary variable."
        )
    if (len(names), len(lp.row_names_)) != (lp.num_col_, lp.num_row_):
        raise StudyError.at("model", "Two rows or two columns have one name.", "Give each its own.")

    # HiGHS holds the matrix by column.
    matrix = lp.a_matrix_
    rows = np.array(matrix.index_, np.int32)
    order = np.argsort(rows, kind="stable")
    model = Model(
        names,
        np.array(lp.col_lower_, float),
        np.array(lp.col_upper_, float),
        kinds != 0,
        tuple(map(restored, lp.row_names_)),
        np.array(lp.row_lower_, float),
        np.array(lp.row_upper_, float),
        np.searchsorted(rows[order], np.arange(lp.num_row_ + 1)).astype(np.int32),
        np.repeat(np.arange(len(names), dtype=np.int32), np.diff(matrix.start_))[order],
        np.array(matrix.value_, float)[order],
    )
    terms = {name: cost for name, cost in zip(names, np.asarray(lp.col_cost_).tolist(), strict=True) if cost}
    return ImportedModel(model, Expression(terms, float(lp.offset_)))
