"""Putting the page together from its template, styles, scripts and content."""

import html
import json
from importlib.resources import files
from string import Template

from optimize.report.content import content
from optimize.results import Run
from optimize.storage.files import write_atomically


def write_results(run: Run) -> None:
    """The two files that are made from the designs."""
    write_atomically(run.storage.front_file, run.front_csv())
    write_page(run)


def write_page(run: Run) -> None:
    from plotly.offline import get_plotlyjs

    # With no "<" in it, no text of a user's can end the script element.
    data = json.dumps(content(run), allow_nan=False, separators=(",", ":")).replace("<", "\\u003c")
    page = Template(_asset("page.html")).substitute(
        title=html.escape(run.record.title),
        styles=_asset("page.css"),
        plotly=get_plotlyjs(),
        data=data,
        script=_asset("page.js"),
    )
    write_atomically(run.storage.report_file, page.encode())


def _asset(name: str) -> str:
    return files("optimize.report").joinpath("assets", name).read_text(encoding="utf-8")
