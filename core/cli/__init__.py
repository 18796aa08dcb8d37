"""The `mixevac` command: arguments go in; results come out on standard output, and progress and
messages on standard error. It is also the plugin's worker. Start with `commands.py`.
"""

from .commands import main

__all__ = ["main"]
