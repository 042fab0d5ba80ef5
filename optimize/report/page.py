"""Putting the report and the data sheet together from their templates, styles, scripts and content."""

import html
import json
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

from optimize.report.content import compact, content, glossary
from optimize.results import Run
from optimize.review.tasks import details
from optimize.storage.files import write_atomically
from optimize.wording import finite
from studies.assessment import Assessment

_SHARED_SCRIPTS = ("common.js", "design.js")


def write_report(run: Run, others: Sequence[Run] = (), path: Path | None = None) -> None:
    scripts = ("data.js", "explore.js", "table.js", "panel.js", "insight.js", "report.js")
    _write(path or run.storage.report_file, "report.html", run.record.title, content(run, list(others)), scripts)


def write_sheet(path: Path, title: str, assessment: Assessment, notes: Sequence[str] = ()) -> None:
    """The printable data sheet of the one design in `assessment`."""
    study, words, (detail,) = assessment.study, assessment.glossary, details(assessment)
    quantities = {name: {"unit": item.unit, "meaning": item.meaning} for name, item in study.quantities.items()}
    design = compact(detail) | {key: list(detail[key].items()) for key in ("inputs", "outputs")}
    design["warnings"] = [*notes, *detail["warnings"]]
    main = list(dict.fromkeys([*study.objectives, *study.variables]))
    data = glossary(quantities, words["criteria"], words["rules"]) | {
        "design": design,
        "main": main,
        "acronyms": study.model.acronyms,
    }
    _write(path, "sheet.html", title, data, ("sheet.js",))


def _write(path: Path, template: str, title: str, data: dict[str, Any], scripts: Sequence[str]) -> None:
    from plotly.offline import get_plotlyjs

    page = Template(_asset("frame.html")).substitute(
        title=html.escape(title),
        styles=_asset("style.css"),
        body=_asset(template),
        plotly=get_plotlyjs(),
        # With no "<" in it, no text of a user's can end the script element.
        data=json.dumps(finite(data), allow_nan=False, separators=(",", ":")).replace("<", "\\u003c"),
        script="\n".join(map(_asset, (*_SHARED_SCRIPTS, *scripts))),
    )
    write_atomically(path, page.encode())


def _asset(name: str) -> str:
    return files("optimize.report").joinpath("assets", name).read_text(encoding="utf-8")
