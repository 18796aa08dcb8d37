"""What the ground does to an evacuation: heights and soft ground go in, slower walks come out.

Start with `profile.py` for the heights of the roads, then `effort.py` for the time they cost.
`stairs.py` has the climb at a site, and `levels.py` compares refuges with the water.
"""
