"""Fuzz the readers of expressions, studies, tables and models, under caps on memory and CPU time.

    .venv/bin/python benchmarks/fuzz.py [--seed 0] [--cases 3000] [--seconds 150] [--only csv xlsx]

Each case is a valid input with a few mutations, and follows from the seed and its number alone. A child
process reads it, exports it and reads it back, then checks and solves it. Any end but a result or a
`StudyError` or `SolverError` is a fault: the input is saved, and the script exits with 1. It needs Linux.
"""

from __future__ import annotations

import argparse
import faulthandler
import gzip
import io
import json
import multiprocessing
import re
import resource
import signal
import sys
import tempfile
import time
import traceback
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache, partial
from multiprocessing.connection import Connection
from pathlib import Path
from random import Random
from typing import Any

import xlsxwriter
import yaml

import aspira
from aspira import examples
from aspira.io import loads, read_answers
from aspira.io.sheets import keywords as words
from aspira.io.solver.formulas.functions import FUNCTIONS as EXCEL_FUNCTIONS
from aspira.study import compile_study, schema, solver_workbook
from aspira.study.compile.expressions.syntax import FUNCTIONS, KEYWORDS

KINDS = ("expression", "indexed", "table", "yaml", "json", "csv", "xlsx", "answers", "lp", "mps", "solver")
OUTCOMES = ("refused", "read", "no plan", "solved", "fault")
MEMORY = 2 * 2**30
SECONDS = {"read": 5, "export": 20, "solve": 20}
"""Of CPU time, and one more for each megabyte. Linear work takes a fraction of it, and quadratic far more."""
LONG = 200_000
LONGEST_MESSAGE = 50_000

STUDY = """
variables: {x: {max: 40, type: integer, label: Chaises dorées}, y: {}, e1: {min: null, max: 3}}
constraints: {room: x + 2 y <= 30, mix: {expr: {x: 4, e1: -1}, min: 1, max: 120}, low: e1 >= -2}
goals:
  sales:
    expr: 3 x + 4 y
    sense: max
    beliefs:
      factors: {orders: Orders rise, rival: A rival}
      utilities:
        grow: {level: 90, prior: 0.6, likelihood: {orders: 0.8, rival: 0.3}}
        save: {level: 30, prior: 0.4, likelihood: {orders: 0.1, rival: 0.9}}
      observed: {orders: true}
      panel: {Ann: {confidence: 5, utilities: {grow: {prior: 0.2}, save: {prior: 0.8}}}}
  cost: {expr: 2 x + 3 y, sense: min, weight: {over: 2}, levels: [30, {value: 40, tolerance: 4}]}
draws: 5
"""
CHOICE = {"options": [{"sales": 80, "cost": 55}, {"sales": 45, "cost": 30}], "pick": 0, "person": "Ann"}
EXPRESSIONS = ("1 <= 2(x - y/4) + 3e2 <= 500", "-x + .5*y ≥ 2 e1 - (3)", "3 x + 4*y", "(x + 1)/2 − 1e-3 y")
INDEXED = """
format: 2
tables:
  items: items.csv
  months: [Jan, Feb, 3]
  need:
    key: [item, month]
    default: 0
    rows: [{item: nut, month: Feb, units: 4}, {item: rod, month: 3, units: 1}]
parameters: {cap: 40, home: north}
variables: {x: {for: "i in items, m in months", max: i.cost_eur * 9}, z: {max: cap}}
goals: {g: {expr: "sum(i.cost_eur * x[i, m] for i in items for m in months) - z", sense: min}}
"""
TABLE = (
    'Stock\n\nItem,Cost (EUR),Region,Since,Jan\nbolt,"1,200.50",north,31/01/2026,4\n'
    "nut,3,south,2026-02-01,5%\nrod,€7,north,,\n"
)
FAMILIES = (
    "i in items, m in months if m != first(months) :: x[i, prev(m)] + z >= need[i, m].units",
    'r in items.region :: 0 <= sum(i["Cost (EUR)"] x[i, 3] for i in items if i.region == r) <= len(items)',
    "(i, m) in need :: (x[i, m] if 'o' in items[i].region and not m == 'Feb' else 2 z) / 3 == 1",
    "m in months :: sum(x[i, m] for i in items if (i, m) not in need or i.region in (home, 'x')) <= cap",
    "i in items if i.jan != '', c in columns(items) if c == 'Jan' :: i[c] * x[i, last(months)] <= 1e3",
)
"""The `for` of a constraint, and its `expr`."""
ANSWERS = (
    "Person,Utility,Prior,orders,rival,rival | orders,Confidence\n"
    "Bo,grow,0.6,0.8,0.3,0.2,40\n,save,40%,0.1,0.9,0.9,\nBo,observed,,yes,no,,\n",
    "Timestamp,Name,grow.prior,P(save),P(orders | grow),Do they? [save.orders],observed.orders,confidence\n"
    "2025-03-01 09:12,Bo,0.6,0.4,0.8,0.1,yes,40\n2025-03-01 11:40,Cy,30%,70%,70%,n/a,,\n",
    "StartDate,Status,Finished,DistributionChannel,ResponseId,Q1_1,Q1_2,grow.orders_1,Q3\n"
    "Start Date,Response Type,Finished,Channel,Response ID,Odds [prior] - grow,Odds [prior] - save,Up?,Age\n"
    '"{""ImportId"":""startDate""}"\n2025-03-01 09:12,0,1,email,R_1,60,40,80,31\n'
    "2025-03-01 09:14,1,1,preview,R_2,1,99,-99,44\n2025-03-01 09:20,0,0,email,R_3,30,,1,\n",
    "Respondent ID,Start Date,Email Address,First Name,Last Name,prior,,Rising? [observed.orders],\n"
    ",,,,,grow,save,Yes,No\n101,03/01/2025 09:12:00 AM,a@example.org,A,B,60,40,Yes,\n",
    "id. ID,submitdate. Sent,lastpage. Page,seed. Seed,grow[prior]. Odds [],save[prior],saveorders\n"
    "1,2025-03-01 09:12:00,2,918273,60.0000,40.0000,N/A\n2,,1,5512,30,,10\n",
)
SOLVER_SHEET = "Plan\n\n,x,y,Used,,Limit\nSolution,10,4\nhours,1,2,18,≤,30\nsales,3,4,46,max\nMax,20\n"
LONG_FORM = (
    "Variable,Max,Type\nx,9,integer\ny,\n\nName,Relation,Target\nroom,<=,30\nsales,max\n\n"
    "Row,Variable,Coefficient\nroom,x,1\n,y,2\nsales,x,3\n"
)
MODELS = {
    "lp": "\\ Shop\nMaximize multi-objectives\n obj: Priority=2 AbsTol=1 RelTol=0.1\n 2 x + 3.5 y - z + 1\n"
    " other: Weight=-1\n y + w[a,1]\nSubject To\n room: x + 2 y <= 40\n idle: b = 0 -> x <= 3\nBinaries\n b\n"
    "Lazy Constraints\n"
    " mix: x - y >= -2.5\n co2: x + z = 3\nBounds\n x <= 40\n -5 <= z <= 5\nGeneral\n y\nEnd\n",
    "mps": "NAME shop\nOBJSENSE\n MAX\nROWS\n N obj\n L room\n G mix\n N co2\nCOLUMNS\n x obj 2 room 1\n"
    " x mix 1 co2 3\n M 'MARKER' 'INTORG'\n y obj 3.5 room 2\n M 'MARKER' 'INTEND'\nRHS\n"
    " RHS room 40 mix -2.5\nRANGES\n RNG room 10\nBOUNDS\n UP BND x 40\n UP BND y 15\nENDATA\n",
}
SOLVER_CELLS = {
    "D3": "=SUMPRODUCT(B3:C3,Make)-5%*B2^1",
    "D4": '=IF(E4>0,SUMIF(B1:C1,"x",B2:C2)+C2*VLOOKUP("Hours",A:C,3,FALSE),0)',
    "F2:F3": "=MMULT({1,2;3,4},TRANSPOSE(INDEX(B2:C4,1,0)))",
}
SOLVER_NAMES = {
    "Make": "=Plan!$B$2:$C$2",
    **{f"solver_{key}": f"={k}" for key, k in {"typ": 1, "neg": 1, "num": 2, "rel1": 1, "rel2": 1}.items()},
    **{"solver_adj": "=Plan!$B$2,Plan!$C$2", "solver_opt": "=Plan!$D$3", "solver_lhs1": "=Plan!$D$4"},
    **{"solver_rhs1": "=Plan!$E$4", "solver_lhs2": "=Plan!$F$2:$F$3", "solver_rhs2": "=90"},
}
SOLVER_CALLS = (*EXCEL_FUNCTIONS, "IF", "IFS", "IFERROR", "CHOOSE", "INDEX", "VLOOKUP", "XLOOKUP", "SUMIF")
SOLVER_CALLS += ("SUBTOTAL", "OFFSET", "INDIRECT", "ROW", "COLUMNS", "")
SOLVER_ARGUMENTS = (
    "B2",
    "Make",
    "B3:C4",
    "A:A",
    "2:2",
    "D3",
    "(B2,C3)",
    "{1,2}",
    '"x"',
    '">1"',
    "",
    "0",
    "1",
    "9",
)
SOLVER_ARGUMENTS += ("-1", "1e308", "TRUE", "#N/A", "A1:XFD1048576", "B3:C3*Make")
OF_MODEL = {"goals": {"gain": {"row": "objective"}, "air": {"row": "co2", "sense": "min", "target": 1}}}

NUMBERS = (0, -0.0, 1, -1, 2, 0.5, 1 - 1e-16, 1e-9, 1e-300, 5e-324, 1e9, 9.9e14, -9.9e14, 1e15, 9e19, 1e20)
NUMBERS += (-1e30, 1e308, 2**63, 10**400, float("inf"), float("-inf"), float("nan"))
ODD = (
    *"\0\t\n\r\x1b\x85\xa0\u2028\u202e\ufeff\uffff\u0301\ud800 ²٣ßİ😀椅−±%|,;:.\"'\\/#&*!?=<>()[]{}-+_@$",
    *("", "1e999", "1e-999", "9" * 5000, "1,000", "0x1F", "nan", "inf", "70%", "//", "<=", "&a ", "*a", "<<"),
    *("---", "!!float ", '"\\ud800"', '"\\u0000"', '""', "{}", '{"x": NaN}', "#REF!", "sep=", "5 to ", "4 ±"),
    *("free", "FR", "MI", "BV", "SC", "N", "E", "RHS", "SOS", "QUADOBJ", "Binary", "End", "^2", "XFD1048576"),
)
TOKEN = re.compile(r"\w+(?:\.\d+)?|\s+|.", re.DOTALL)


@cache
def documents() -> list[dict[str, Any]]:
    small = [loads(examples.text(name)).to_dict() for name in examples.names() if name != "production"]
    own = yaml.safe_load(STUDY)
    return [*small, *[own] * 4, own | {"choices": [CHOICE, CHOICE | {"pick": "equal"}]}]


@cache
def exported(number: int, to: str) -> bytes:
    return aspira.export(aspira.load(documents()[number]), to)


@cache
def keywords() -> list[str]:
    """The study's keys and choices, and the tables' headers."""
    tables = (words.MODEL, words.BELIEFS, words.CHOICES, words.SETTINGS, words.RELATIONS, words.SECTIONS)
    tables += ((*KEYWORDS, *(f"{name}(" for name in FUNCTIONS), "items", "months", "need", "x["),)
    return sorted({*re.findall(r'"([a-z_-]+)"', json.dumps(schema()))}.union(*tables))


def word(rng: Random) -> str:
    return str(rng.choice(rng.choice([ODD, NUMBERS, keywords()])))


def repeated(rng: Random, piece: str) -> str:
    """A long run of a piece, whose names may be numbered so that they do not clash."""
    count = rng.choice([3, 60, 300, LONG // 10, LONG]) // max(1, len(piece) // 8) or 2
    count = min(count, LONG // max(1, len(piece)) + 2)
    names = re.findall(r"[A-Za-z]\w*", piece[:200])
    if not names or rng.random() < 0.4:
        return piece * count
    name = rng.choice(names[:3])
    return "".join(piece.replace(name, f"{name}{i}") for i in range(count))


def mutate_text(rng: Random, text: str) -> str:
    """Changes tokens, fields or lines."""
    pattern = rng.choice([TOKEN, TOKEN, re.compile(r"[^,\n<>]+|[,\n<>]"), re.compile(r".*\n|.+")])
    parts = pattern.findall(text) or [""]
    at, other = rng.randrange(len(parts)), rng.randrange(len(parts))
    numeric = [i for i, part in enumerate(parts) if part[:1].isdigit()]
    match rng.randrange(9):
        case 0:
            del parts[at : at + rng.choice([1, 1, 2, 5])]
        case 1:
            parts[at], parts[other] = parts[other], parts[at]
        case 2:
            parts.insert(at, rng.choice([word(rng), parts[other]]))
        case 3 | 4 | 5 if numeric:
            parts[rng.choice(numeric)] = str(rng.choice(NUMBERS))
        case 6:
            piece = rng.choice([word(rng), *["".join(parts[at : at + rng.randint(1, 6)])] * 3])
            parts.insert(at, repeated(rng, piece))
        case _:
            parts[at] = word(rng)
    return "".join(parts)


def mutate_bytes(rng: Random, data: bytes) -> bytes:
    at, noise = rng.randrange(len(data) + 1), rng.randbytes(rng.choice([1, 1, 2, 8]))
    head, tail = data[:at], data[at:]
    return rng.choice([head, head + noise + tail, head + noise + tail[len(noise) :], head + tail[8:]])


def slots(node: Any, depth: int = 0) -> Iterator[tuple[Any, Any]]:
    for key in list(node if isinstance(node, dict) else range(len(node)))[:30]:
        yield node, key
        if isinstance(node[key], dict | list) and depth < 10:
            yield from slots(node[key], depth + 1)


def mutate_tree(rng: Random, document: dict[str, Any]) -> None:
    places = list(slots(document)) or [({"": 0}, "")]
    (node, key), (source, name) = rng.choice(places), rng.choice(places)
    numeric = [(each, at) for each, at in places if isinstance(each[at], int | float)]
    match rng.randrange(10):
        case 0:
            del node[key]
        case 1:
            node[key] = rng.choice([None, True, [], {}, [node[key]], {word(rng): node[key]}, word(rng)])
        case 2:
            node[name if isinstance(node, dict) else key] = json.loads(json.dumps(source[name]))
        case 3 if isinstance(node, dict):
            node[rng.choice([word(rng), repeated(rng, word(rng))])] = node.pop(key)
        case 4:
            count = min(rng.choice([2, 12, 150, 20_000]), LONG // (len(json.dumps([key, node[key]]))) + 1)
            if isinstance(node, dict):
                node.update({f"{key}{i}": node[key] for i in range(count)})
            else:
                node.extend([node[key]] * count)
        case 5:
            option, values = rng.choice(options())
            owners = [document, *(each[at] for each, at in places if isinstance(each[at], dict))]
            fitting = [each for each in owners if each.keys() & values[0]]
            rng.choice(fitting or owners)[option] = rng.choice(values[1] or NUMBERS)
        case 6 if isinstance(node[key], str):
            node[key] = mutate_text(rng, node[key])
        case _ if numeric:
            node, key = rng.choice(numeric)
            node[key] = rng.choice(NUMBERS)


@cache
def options() -> list[tuple[str, tuple[set[str], list[str]]]]:
    """Each key of the study, with the keys that stand beside it and the words that it takes."""
    whole = schema()
    whole["properties"]["method"] = whole["$defs"]["Method"]["properties"]["name"]
    parts = [part["properties"] for part in (whole, *whole["$defs"].values())]
    return [(key, (set(part), kind.get("enum", []))) for part in parts for key, kind in part.items()]


def mutate_workbook(rng: Random, data: bytes) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(out, "w") as archive:
        names = [name for name in source.namelist() if not re.search("theme|docProps", name)]
        chosen = rng.choice(names + [name for name in names if "sheet" in name][:2] * 3)
        for name in names:
            text = source.read(name).decode(errors="replace")
            if name == chosen:
                # An element, a value or an attribute, so that the XML mostly stays well formed.
                pattern = rng.choice([r"<(\w+)[^<>]*(/>|>.*?</\1>)", r"(?<=>)[^<>]+", r'(?<==")[^"]*(?=")'])
                found = re.compile(pattern).search(text, rng.randrange(len(text)))
                old, span = (found[0], found.span()) if found else ("", (0, 0))
                new = rng.choice(["", word(rng), word(rng), repeated(rng, old), mutate_text(rng, old)])
                text = text[: span[0]] + new + text[span[1] :]
            archive.writestr(zipfile.ZipInfo(name), text.encode(errors="replace"), zipfile.ZIP_DEFLATED)
    return out.getvalue()


def solver_seed(rng: Random, rounds: int) -> bytes:
    """With some of its formulas and Solver's names changed."""
    texts = SOLVER_CELLS | SOLVER_NAMES
    for key in rng.sample(sorted(texts), rounds - rng.randrange(2)):
        called = f"={rng.choice(SOLVER_CALLS)}({','.join(rng.choices(SOLVER_ARGUMENTS, k=rng.randrange(5)))})"
        texts[key] = rng.choice([called, mutate_text(rng, texts[key])]).encode(errors="replace").decode()
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Plan")
        for i, row in enumerate((["", "x", "y"], ["Make", 1, 2], ["Gain", 3, 4], ["Hours", 1, 2, "", 30])):
            sheet.write_row(i, 0, row)
        for key in SOLVER_CELLS:
            (sheet.write_array_formula if ":" in key else sheet.write_formula)(key, texts[key] or "=1")
        for key in SOLVER_NAMES:
            book.define_name(f"Plan!{key}", texts[key])
    return out.getvalue()


def case(seed: int, number: int, kind: str) -> bytes:
    rng = Random(f"{seed} {number}")
    which, rounds = rng.randrange(len(documents())), rng.choice([1, 1, 1, 2, 2, 3, 5])
    if kind == "solver":
        data = solver_seed(rng, rounds)
        data = mutate_workbook(rng, data) if rng.random() < 0.3 else data
    elif kind == "xlsx":
        data = exported(which, kind)
        for _ in range(min(rounds, 2)):
            data = mutate_workbook(rng, data)
    elif kind in ("yaml", "json") and rng.random() < 0.7:
        document = json.loads(exported(which, "json"))
        for _ in range(rounds):
            mutate_tree(rng, document)
        # YAML takes JSON's syntax too.
        data = json.dumps(document).encode()
    else:
        if kind in ("yaml", "json", "csv"):
            others = [SOLVER_SHEET, LONG_FORM] if kind == "csv" else []
            text = rng.choice([*[exported(which, kind).decode()] * 4, *others])
        else:
            seeds = {"expression": EXPRESSIONS, "indexed": FAMILIES, "table": [TABLE], "answers": ANSWERS}
            text = MODELS.get(kind) or rng.choice(seeds[kind])
        for _ in range(rounds):
            text = mutate_text(rng, text)
        data = text.encode(rng.choice(["utf-8"] * 18 + ["utf-16", "cp1252"]), "replace")
        data = gzip.compress(data, mtime=0) if kind in MODELS and rng.random() < 0.1 else data
    return mutate_bytes(rng, data) if rng.random() < 0.1 else data


def read(kind: str, data: bytes) -> aspira.Study:
    if kind == "expression":
        text, document = data.decode(errors="surrogateescape"), json.loads(exported(-2, "json"))
        if re.search("[=≥]", text):
            document["constraints"]["room"] = text
        else:
            document["goals"]["cost"]["expr"] = text
        return loads(document)
    if kind == "indexed":
        loops, _, expr = data.decode(errors="surrogateescape").partition("::")
        document = yaml.safe_load(INDEXED) | {"constraints": {"c": {"for": loops, "expr": expr}}}
        return loads(document, tables={"items.csv": TABLE.encode()})
    if kind == "solver":
        study = loads(data, name="book.xlsx" * (len(data) % 2))
        solver_workbook(study).with_plan(dict.fromkeys(compile_study(study).model.names, 1.5))
        return study
    if kind == "table":
        return loads(INDEXED, tables={"items.csv": data})
    if kind == "answers":
        return read_answers(loads(STUDY), data, "answers.csv")
    if kind in MODELS:
        return loads(OF_MODEL, model=(f"model.{kind}", data))
    # Half of the inputs have no name, and are told apart by their content.
    return loads(data, name=f"study.{kind}" * (len(data) % 2))


def meaning(study: aspira.Study) -> object:
    """What every format keeps, which is all but the spelling of rows."""
    compiled, document = compile_study(study), study.model_dump(exclude={"constraints", "tables"})
    for name, goal in document["goals"].items():
        goal.update(expr=dict(compiled.goals[name].terms), constant=compiled.goals[name].constant)
    model = compiled.model
    entries = sorted(zip(model.index.tolist(), model.value.tolist(), strict=True))
    return document, model.row_names, model.row_lower.tolist(), model.row_upper.tolist(), entries


def exercise(kind: str, data: bytes, begin: Callable[[str], None]) -> str:
    begin("read")
    outcome = "refused"
    try:
        study = read(kind, data)
        outcome = "read"
        begin("export")
        to = ("yaml", "json", "csv", "csv", "xlsx")[len(data) % 5]
        written, plain = aspira.export(study, to), study.standalone()
        try:
            back = loads(written, name=f"back.{to}")
        except aspira.StudyError as error:
            raise AssertionError(f"Its {to} export is refused: {error}") from None
        assert meaning(back) == meaning(plain), f"Its {to} export differs."
        if any(goal.beliefs and goal.beliefs.pooling == "hierarchical" for goal in study.goals.values()):
            return outcome  # Compiling the sampler takes tens of seconds.
        begin("solve")
        study = study.revised(solver={"time_limit": 1}, draws=min(study.draws, 20))
        aspira.check(study)
        result = aspira.solve(study)
        json.dumps(result.model_dump(), allow_nan=False, default=str)
        return "solved" if result.plan else "no plan"
    except (aspira.StudyError, aspira.SolverError) as error:
        refusal = error
    assert 0 < len(str(refusal).encode()) < LONGEST_MESSAGE, "The message is too long to read."
    assert not isinstance(refusal.__cause__, MemoryError), "It ran out of memory."
    return outcome


def allow(size: int, stage: str) -> None:
    signal.setitimer(signal.ITIMER_PROF, SECONDS[stage] + size / 1e6)


def serve(pipe: Connection, log: Path) -> None:
    """The child. Past its CPU time it writes where it stands to `log`, and the signal ends it."""
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with log.open("w") as file:
        faulthandler.enable(file)
        faulthandler.register(signal.SIGPROF, file, all_threads=False, chain=True)
        while job := pipe.recv():
            try:
                end = exercise(*job, partial(allow, len(job[1]))), ""
            except Exception:
                end = "fault", traceback.format_exc()
            signal.setitimer(signal.ITIMER_PROF, 0)
            pipe.send(end)


class Sandbox:
    def __init__(self, log: Path) -> None:
        self.log, self.child = log, None

    def run(self, kind: str, data: bytes) -> tuple[str, str]:
        if self.child is None:
            self.pipe, theirs = multiprocessing.Pipe()
            self.child = multiprocessing.get_context("fork").Process(target=self._serve, args=(theirs,))
            self.child.start()
            theirs.close()
        self.pipe.send((kind, data))
        try:
            # The clock catches a child that waits without using the processor.
            if self.pipe.poll(4 * sum(SECONDS.values())):
                return self.pipe.recv()
        except EOFError:
            self.child.join()
        status = self.close()
        what = "Out of time" if status in (-signal.SIGPROF, -signal.SIGKILL) else f"Crashed with {status}"
        return "fault", f"{self.log.read_text()}{what}\n"

    def _serve(self, pipe: Connection) -> None:
        self.pipe.close()
        serve(pipe, self.log)

    def close(self) -> int | None:
        child, self.child = self.child, None
        if child is not None:
            child.kill()
            child.join()
        return child and child.exitcode


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cases", type=int, default=3000)
    parser.add_argument("--seconds", type=float, default=150, help="begin no case after this long")
    parser.add_argument("--only", nargs="+", choices=KINDS, default=KINDS)
    parser.add_argument("--out", type=Path, help="where faults are saved (default: a temporary folder)")
    parser.add_argument("--replay", type=Path, nargs="+", help="run saved inputs instead")
    args = parser.parse_args()
    out = args.out or Path(tempfile.mkdtemp(prefix="aspira-fuzz-"))
    out.mkdir(parents=True, exist_ok=True)
    sandbox, counts, start = Sandbox(out / "child.log"), Counter[tuple[str, str]](), time.monotonic()
    try:
        for number in range(len(args.replay) if args.replay else args.cases):
            if time.monotonic() - start > args.seconds:
                break
            kind = args.replay[number].suffix[1:] if args.replay else args.only[number % len(args.only)]
            data = args.replay[number].read_bytes() if args.replay else case(args.seed, number, kind)
            outcome, report = sandbox.run(kind, data)
            counts[kind, outcome] += 1
            if outcome == "fault":
                saved = out / (args.replay[number].name if args.replay else f"{args.seed}-{number}.{kind}")
                saved.write_bytes(data)
                saved.with_suffix(".txt").write_text(report, errors="backslashreplace")
                print(f"{saved}: {report.splitlines()[-1][:200]!a}", file=sys.stderr, flush=True)
    finally:
        sandbox.close()
    print(f"{'Input':12}" + "".join(f"{outcome:>9}" for outcome in OUTCOMES))
    for kind in args.only:
        print(f"{kind:12}" + "".join(f"{counts[kind, outcome]:9,}" for outcome in OUTCOMES))
    print(f"{counts.total():,} cases of seed {args.seed} in {time.monotonic() - start:.0f} s")
    return int(any(outcome == "fault" for _, outcome in counts))


if __name__ == "__main__":
    sys.exit(main())
