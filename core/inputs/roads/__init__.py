"""The roads' reader: a layer of lines goes in; lines with widths, modes and levels come out.

Start with `read.py`.
"""
