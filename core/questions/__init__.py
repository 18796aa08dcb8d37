"""The questions of a run: a `Study` goes in, and checked `Answers` come out.

Start with `registry.py`, which lists the questions. `answering.py` solves them in turn, after
`main_plan.py` has found the plan itself. Every other module is one question.
"""

from ..planning.study import Study
from .answering import answer_questions, stage_weights

__all__ = ["Study", "answer_questions", "stage_weights"]
