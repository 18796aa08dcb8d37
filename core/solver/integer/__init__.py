"""The variants with whole lanes, people or instructions: the same search, with integer choices.

A network and a variant go in; a valid plan and a bound come out. Start with `variants.py`.
"""
