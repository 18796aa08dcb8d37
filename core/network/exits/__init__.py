"""Where the roads reach safety: the graph and the hazard go in, the exits come out.

Start with `dry_land.py`, which decides what is safe land; `locate.py` lists the exits onto it.
"""
