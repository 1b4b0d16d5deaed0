"""The study: what can be done, what is wanted and what is believed, checked and compiled to a model."""

from aspira.study import limits
from aspira.study.compile.beliefs import goal_beliefs
from aspira.study.compile.data import (
    BadCell,
    RowNote,
    TableData,
    TableValue,
    cell_text,
    dotted,
    inline_data,
    inline_table,
)
from aspira.study.compile.families import Family
from aspira.study.compile.goals import method_of, sides_of, stated_aspiration, weight_of
from aspira.study.compile.imported import ImportedModel
from aspira.study.compile.model import CompiledStudy
from aspira.study.document.beliefs import AnswersSpec, BeliefsSpec, Conditional, likelihood_key, split_key
from aspira.study.document.goals import ASPIRATIONS, GoalSpec, SidesSpec
from aspira.study.document.people.choices import ChoiceSpec
from aspira.study.document.people.names import person_key
from aspira.study.document.program import MethodName, MethodSpec
from aspira.study.document.quantiles import quantile_points
from aspira.study.document.root import beliefs_path, named_people, study_defaults, written_beliefs
from aspira.study.document.tables import TableSpec, key_text
from aspira.study.document.values import Name, show
from aspira.study.errors import Fault, StudyError, suggest
from aspira.study.formats import FORMAT, OLD_DEFAULTS, Defaults, KeySteps
from aspira.study.json_schema import schema
from aspira.study.places import Place, Places, locate
from aspira.study.study import (
    Study,
    build_study,
    compile_study,
    labelled_constraints,
    located,
    open_ranges,
    open_session,
    reading_notices,
    reading_summary,
    solver_workbook,
    with_beliefs,
    with_goals,
    with_notice,
    with_summary,
    with_table,
)

__all__ = [
    "ASPIRATIONS",
    "FORMAT",
    "OLD_DEFAULTS",
    "AnswersSpec",
    "BadCell",
    "BeliefsSpec",
    "ChoiceSpec",
    "CompiledStudy",
    "Conditional",
    "Defaults",
    "Family",
    "Fault",
    "GoalSpec",
    "ImportedModel",
    "KeySteps",
    "MethodName",
    "MethodSpec",
    "Name",
    "Place",
    "Places",
    "RowNote",
    "SidesSpec",
    "Study",
    "StudyError",
    "TableData",
    "TableSpec",
    "TableValue",
    "beliefs_path",
    "build_study",
    "cell_text",
    "compile_study",
    "dotted",
    "goal_beliefs",
    "inline_data",
    "inline_table",
    "key_text",
    "labelled_constraints",
    "likelihood_key",
    "limits",
    "locate",
    "located",
    "method_of",
    "named_people",
    "open_ranges",
    "open_session",
    "person_key",
    "quantile_points",
    "reading_notices",
    "reading_summary",
    "schema",
    "show",
    "sides_of",
    "solver_workbook",
    "split_key",
    "stated_aspiration",
    "study_defaults",
    "suggest",
    "weight_of",
    "with_beliefs",
    "with_goals",
    "with_notice",
    "with_summary",
    "with_table",
    "written_beliefs",
]
