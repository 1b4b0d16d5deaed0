"""The guided questionnaire, as the terminal, the API and the pages all use it."""

from aspira.interview.beliefs.implied import SignImplication
from aspira.interview.closing import drivers
from aspira.interview.completion import Completed, complete, pool
from aspira.interview.engine import Interview
from aspira.interview.kinds import KINDS
from aspira.interview.kinds.inputs import Numbers, OneOf
from aspira.interview.kinds.weights import keeping_ratings
from aspira.interview.kinds.wording import ANCHORS, ANCHORS_CREDIT, amount, event, in_hundred, is_clause
from aspira.interview.preparation import extend, prepare
from aspira.interview.privacy import require_own_levels
from aspira.interview.questions import AnswerError, Answers, Entry, Progress, Question, UnknownQuestionError
from aspira.interview.rounds.group import GroupAnswer, GroupAnswers
from aspira.interview.rounds.movement import Movement, PersonRounds, movement
from aspira.interview.rounds.review import Review
from aspira.interview.rounds.unused import unused_choices
from aspira.interview.setup import InterviewSetup
from aspira.interview.survey import QUESTION_FORMATS, survey_questions, write_questions

__all__ = [
    "ANCHORS",
    "ANCHORS_CREDIT",
    "KINDS",
    "QUESTION_FORMATS",
    "AnswerError",
    "Answers",
    "Completed",
    "Entry",
    "GroupAnswer",
    "GroupAnswers",
    "Interview",
    "InterviewSetup",
    "Movement",
    "Numbers",
    "OneOf",
    "PersonRounds",
    "Progress",
    "Question",
    "Review",
    "SignImplication",
    "UnknownQuestionError",
    "amount",
    "complete",
    "drivers",
    "event",
    "extend",
    "in_hundred",
    "is_clause",
    "keeping_ratings",
    "movement",
    "pool",
    "prepare",
    "require_own_levels",
    "survey_questions",
    "unused_choices",
    "write_questions",
]
