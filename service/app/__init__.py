"""What can be done with stored studies and interviews. The API and the pages share it; it knows no HTTP."""

from aspira import SolverError, StudyError
from aspira.interview import AnswerError, UnknownQuestionError
from service.desk.desk import Desk
from service.desk.records import (
    InterviewInfo,
    Invitation,
    Job,
    Labels,
    NameTakenError,
    NotFoundError,
    Order,
    Page,
    ReportFormat,
    Sitting,
    StoredStudy,
    StudyInfo,
    VariableLabel,
)

__all__ = [
    "AnswerError",
    "Desk",
    "InterviewInfo",
    "Invitation",
    "Job",
    "Labels",
    "NameTakenError",
    "NotFoundError",
    "Order",
    "Page",
    "ReportFormat",
    "Sitting",
    "SolverError",
    "StoredStudy",
    "StudyError",
    "StudyInfo",
    "UnknownQuestionError",
    "VariableLabel",
]
