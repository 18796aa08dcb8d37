"""How long things take: lengths, speeds and the wave go in, whole time steps come out.

Start with `travel.py` for exact times, then `timing.py` for steps and `closing.py` for the water.
"""
