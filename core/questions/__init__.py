"""Asks the solver each of a scenario's questions, and has every plan checked."""

from .agenda import answer_questions, stage_weights
from .study import Study

__all__ = ["Study", "answer_questions", "stage_weights"]
