"""What the page shows, as JSON."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from optimize.diagnosis import obstacles
from optimize.results import Run
from studies.model import MARGIN

_MOST_FRONT, _MOST_OTHERS = 3000, 2000


def content(run: Run) -> dict[str, Any]:
    record, front, scores = run.record, run.front, run.scores
    picked = front.index.isin(run.picks.values())
    shown = run.nearest if front.empty else front[picked | front.index.isin(_spread(len(front), _MOST_FRONT))]
    names = list(dict.fromkeys([*record.objectives, *record.variables]))
    others = scores[(scores["failure"] == "") & (scores["feasible"] | front.empty) & ~scores["id"].isin(front["id"])]
    sample = run.columns(names).loc[others.index[_spread(len(others), _MOST_OTHERS)]]
    outputs = [name for name in shown if name not in ("id", "feasible", "violation") and not name.startswith(MARGIN)]
    return {
        "title": record.title,
        "seed": record.seed,
        "counts": {
            "evaluated": run.evaluations,
            "feasible": int(scores["feasible"].sum()),
            "front": len(front),
            "others": len(others),
        },
        "objectives": list(record.objectives.items()),
        "variables": list(record.variables),
        "constraints": list(record.constraints.items()),
        "quantities": list(record.quantities.items()),
        "flags": list(record.flags.items()),
        "designs": _columns(shown[["id", *outputs]]),
        "others": _columns(sample),
        "picks": [[name, int(front["id"].iloc[row])] for name, row in run.picks.items()],
        "obstacles": [asdict(obstacle) for obstacle in obstacles(run)] if front.empty else [],
        "warnings": run.warnings,
    }


def _spread(count: int, most: int) -> np.ndarray:
    return np.unique(np.linspace(0, count - 1, min(count, most)).astype(int))


def _columns(table: pd.DataFrame) -> list[tuple[str, list[Any]]]:
    return [(name, [_short(value) for value in table[name].tolist()]) for name in table]


def _short(value: Any) -> Any:
    if not isinstance(value, float):
        return value
    return float(f"{value:.7g}") if math.isfinite(value) else None
