"""The exceptions that reach a user. Standard library only."""

from __future__ import annotations

SUMO_MISSING = "SUMO was not found"
"""The details of the error at which the dock offers to install SUMO."""
TOO_LITTLE_MEMORY = "too little memory is free"
"""The details of an error after which a batch runs the job again, alone."""


class MixevacError(Exception):
    """A failure with one sentence for the user and, optionally, details for the log."""

    def __init__(self, message: str, *, details: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.details = details


class InputError(MixevacError):
    """The input cannot be used. The message names the layer, the feature or field, and a remedy."""


class TooLargeError(InputError):
    """The problem is past a stated limit. The message says what would fit."""


class SolverError(MixevacError):
    """The solver failed, or the checker refused its plan. Nothing may be written."""
