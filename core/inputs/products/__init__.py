"""Knows the data products that planners download: what their fields are, and what the codes mean.

A layer goes in; the same layer comes out with its codes in plain words. Start with `product.py`.
Every module here that defines `PRODUCT` is found by `recognition.py`, so adding a product is adding
a file. `unused.py` mentions the fields that look decisive and were not read.
"""
