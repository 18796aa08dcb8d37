"""The search for the best choices and least horizon: a network goes in, a proven plan comes out.

Start with `planner.py` for the stages, then `cut_search.py` for the loop inside each.
"""
