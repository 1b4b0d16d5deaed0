"""The guided questionnaire, as the terminal, the API and the pages all use it."""

from aspira.interview.completion import Completed, complete, pool
from aspira.interview.engine import Interview
from aspira.interview.groundwork import Groundwork, extend, prepare
from aspira.interview.questions import AnswerError, Answers, Entry, Progress, Question, UnknownQuestionError

__all__ = [
    "AnswerError",
    "Answers",
    "Completed",
    "Entry",
    "Groundwork",
    "Interview",
    "Progress",
    "Question",
    "UnknownQuestionError",
    "complete",
    "extend",
    "pool",
    "prepare",
]
