"""The computer that a run is on: its free memory, its cores and our own further processes.

Standard library only. `memory.py` says what is free, `launch.py` how this program is started
again, `side_process.py` runs a function in such a process, and `janitor.py` clears up after a kill.
"""
