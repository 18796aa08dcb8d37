"""Who must leave, and from where: the population goes in, the model's sources come out.

Start with `homes.py`, then `starts.py` and `sources.py`. `accounting.py` reports on the rest.
"""
