"""Finds, installs and runs the worker: the separate Python process that does the calculation.

A `mixevac` command goes in; progress comes out, and then the path of what it wrote or an error.
Start with `client.py`. `profile.py` says which Python is used, and `installer.py` gives it its
packages.
"""
