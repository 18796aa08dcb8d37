"""What else the solver can tell: a network, and often its plan, go in; one answer comes out.

Each file stands alone. `stranding.py` is the shortest to start with.
"""
