"""SUMO, a traffic simulator made by others, as a second opinion on the rehearsal.

`traffic` takes what SUMO can play from a script, `roads` and `trips` write it as SUMO's files, and
`replay` runs SUMO on them. `programs` finds and starts SUMO.
"""
