"""Asks the solver each of a scenario's questions, and has every plan checked."""

from ..planning.study import Study
from .agenda import answer_questions, stage_weights

__all__ = ["Study", "answer_questions", "stage_weights"]
