"""The benchmark: `make bench`, or `make bench ARGS="flows paper"` for some of its parts.

It prints Markdown. Speeds are ratios to something measured in the same run.
"""

from __future__ import annotations

import argparse
import importlib.util
import os
import platform
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main() -> None:
    """Run the parts named on the command line, or all."""
    spec = importlib.util.spec_from_file_location(
        "mixed_evacuation", ROOT / "__init__.py", submodule_search_locations=[str(ROOT)]
    )
    if spec is None or spec.loader is None:
        raise SystemExit(f"{ROOT} is not the project's root")
    sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[spec.name])
    import announcing
    import guarantees
    import hills
    import networks
    import rehearsals
    import slow_walkers
    import tenfold
    import towns
    import whole_runs
    from measure import Bench

    parts = {
        "whole": whole_runs.against_released,
        "again": whole_runs.running_again,
        "city": whole_runs.city,
        "stop": whole_runs.stopping,
        "refusal": whole_runs.refusal,
        "tenfold": tenfold.street_and_signs,
        "flows": networks.flows,
        "full": networks.full_answer,
        "paper": networks.paper,
        "horizon": networks.one_step_short,
        "ccrp": networks.heuristic,
        "growth": networks.growth,
        "towns": towns.stages,
        "building": towns.building,
        "hills": hills.elevation,
        "slow": slow_walkers.slow_walkers,
        "rules": towns.rules,
        "guarantees": guarantees.guarantees,
        "towers": towns.towers,
        "street": rehearsals.speed,
        "promise": rehearsals.promise,
        "sumo": rehearsals.against_sumo,
        "signposts": announcing.signposts,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    chosen = parser.parse_args().parts or list(parts)
    shared = Path(os.environ.get("MIXEVAC_SHARED", "")).resolve()
    if not set(chosen) <= set(parts):
        parser.error(f"the parts are {', '.join(parts)}")
    if not (shared / "networks").is_dir():
        parser.error("set MIXEVAC_SHARED to the folder that holds networks/ and data/")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(ROOT, shared, Path(scratch))
        for name in chosen:
            print(f"\n### {name}: {parts[name].__doc__}\n", flush=True)
            parts[name](bench)


if __name__ == "__main__":
    main()
