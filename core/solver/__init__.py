"""The solver: a `model.Network` goes in, a `model.Plan` and its proven bounds come out.

It knows no geometry. Start with `api.py`, then `search/planner.py`; docs/method.md explains the
method and its words. `flow` computes flows under fixed choices, `search` improves the choices,
`integer` makes them whole, and `analysis` answers further questions.

The first plan needs only NumPy. OR-Tools and SciPy's sparse package take longer to load than that
plan takes to find, so no module here loads them on import.
"""

from .analysis.bottlenecks import Bottleneck, find_bottlenecks
from .analysis.enough import SavingTrials, saved_on_empty_roads
from .analysis.stranding import stranding_reasons
from .analysis.terminals import Totals, few_terminals
from .analysis.today import nearest_site_plan
from .analysis.towers import TowerChoice, choose_towers
from .api import TOLERANCE, most_saved, quickest_plan
from .flow.reach import free_flow_steps
from .flow.size import expected_arcs

__all__ = [
    "TOLERANCE",
    "Bottleneck",
    "SavingTrials",
    "Totals",
    "TowerChoice",
    "choose_towers",
    "expected_arcs",
    "few_terminals",
    "find_bottlenecks",
    "free_flow_steps",
    "most_saved",
    "nearest_site_plan",
    "quickest_plan",
    "saved_on_empty_roads",
    "stranding_reasons",
]
