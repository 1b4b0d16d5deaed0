"""A plan as the user's own tables, grids and lists: which cell stands for which variable."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from aspira.reports.record import ReportRecord, StoredTable
from aspira.results import FamilyResult, member_names
from aspira.views import PICK, Display, Scalar, key_labels, member_labels, words

PlanColumn = tuple[str, Sequence[Scalar]]
"""A header and its cells."""

_MOST_ACROSS = 400
_MOST_CELLS_A_MEMBER = 20
"""A family that is wider or sparser than these is a list, and no grid."""


@dataclass(frozen=True)
class PlanTable:
    """Rows that `naming` tells apart, with a column or more of variables, and the user's other columns."""

    title: str
    naming: Sequence[PlanColumn]
    variables: Sequence[tuple[str, Sequence[str | None]]]
    """Each column's header, and the name of the variable in each row that has one."""
    data: Sequence[PlanColumn] = field(default_factory=list)
    is_grid: bool = False

    def __len__(self) -> int:
        return len(self.naming[0][1])

    @property
    def names(self) -> list[str]:
        return [name for _, column in self.variables for name in column if name]


def plan_tables(report: ReportRecord, display: Display) -> Iterator[PlanTable]:
    """In the study's order, with the plain variables last. Families over one table share it."""
    families = report.result.families or {}
    stored = report.workbook.tables if report.workbook else []
    owned = {name: table for table in stored for name in table.families}
    for name, family in families.items():
        if name in owned and name == next(iter(owned[name].families)):
            yield _own_table(owned[name], families)
        elif name not in owned and (members := member_names(name, family)):
            yield _grid(name, family, members) or _rows(name, family, members)
    if plain := [name for name in report.result.plan or {} if name not in display.members]:
        labels = [display.heading(name) for name in plain]
        yield PlanTable("Other variables" * bool(families), [("Variable", labels)], [("Value", plain)])


def _title(name: str, family: FamilyResult) -> str:
    return words.with_unit(family.label or words.sentence_case(name), family.unit)


def _header(name: str, family: FamilyResult) -> str:
    plain = name == PICK and not family.label and family.type != "binary"
    return _title("amount" if plain else name, family)


def _own_table(table: StoredTable, families: Mapping[str, FamilyResult]) -> PlanTable:
    variables, height = [], len(table.columns[table.naming[0]])
    for name, rows in table.families.items():
        members = dict(zip(rows, member_names(name, families[name]), strict=True))
        variables.append((_header(name, families[name]), [*map(members.get, range(height))]))
    naming = [(header, table.columns[header]) for header in table.naming]
    return PlanTable(
        "", naming, variables, [one for one in table.columns.items() if one[0] not in table.naming]
    )


def _naming(family: FamilyResult, keys: Sequence[tuple[str, ...]]) -> list[PlanColumn]:
    """Keys that are a grid's headers have no header of their own."""
    headers = ("" if one.name.startswith("columns(") else one.name for one in family.dimensions)
    return [*zip(map(words.sentence_case, headers), zip(*keys, strict=True), strict=False)]


def _rows(name: str, family: FamilyResult, members: Sequence[str]) -> PlanTable:
    used = [(one.name, one.cells) for one in family.columns or ()]
    return PlanTable("", _naming(family, member_labels(family)), [(_header(name, family), members)], used)


def _grid(name: str, family: FamilyResult, members: Sequence[str]) -> PlanTable | None:
    """The last dimension across, and the others down."""
    across = key_labels(family.dimensions[-1])
    if len(family.dimensions) == 1 or family.columns or len(across) > _MOST_ACROSS:
        return None
    lines: dict[tuple[str, ...], dict[str, str]] = {}
    if len(family.dimensions) == 2:
        lines = {(key,): {} for key in key_labels(family.dimensions[0])}
    for keys, member in zip(member_labels(family), members, strict=True):
        lines.setdefault(keys[:-1], {})[keys[-1]] = member
    # A label may be the very text that tells two others apart, and then a member has no cell.
    whole = sum(map(len, lines.values())) == len(members) and len(set(across)) == len(across)
    if not whole or len(lines) * len(across) > _MOST_CELLS_A_MEMBER * len(members):
        return None
    columns = [(key, [line.get(key) for line in lines.values()]) for key in across]
    return PlanTable(_title(name, family), _naming(family, [*lines]), columns, is_grid=True)
