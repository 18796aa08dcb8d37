"""Everything that runs without QGIS: a scenario goes in, a written result comes out.

Start with `pipeline.py`, which calls each stage in turn. Data moves through the packages in this
order, and imports never point back: `machine`, `text`, `scenario`, `inputs`, `network`, `solver`,
`street`, `signposts`, `planning`, `questions`, `results`, `batch`, `cli`. `graphs` stands beside
them, for NetworkX. docs/development.md lists the public API.
"""
