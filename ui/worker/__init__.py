"""Finding, installing and running the separate process that does the calculation."""
