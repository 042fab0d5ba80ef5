"""Putting the page together."""

from optimize.results import Run
from optimize.storage.files import write_atomically


def write_results(run: Run) -> None:
    write_atomically(run.storage.front_file, run.front_csv())
    write_atomically(run.storage.report_file, b"")
