"""Whether a study can be searched."""

from marine.errors import InputError
from optimize.search.space import Space
from studies.file.designs import starting_genes
from studies.file.study import Study
from studies.models.model import CHANCE


def check_problem(study: Study) -> None:
    place, settings = study.source.name, study.search
    if not study.variables:
        raise InputError(
            f'{place}: [variables]: there is nothing to search. Add a variable, or use "evaluate" for one design.'
        )
    if not study.objectives:
        raise InputError(f'{place}: [objectives]: there is none. Add an output with "min" or "max".')
    if settings.chance and not study.source.content.uncertainties:
        raise InputError(
            f"{place}: [search] chance: nothing is uncertain. Add [uncertainties], such as "
            "kg_error = { mean = 0.0, sd = 0.1 }, or remove chance."
        )
    if settings.chance and CHANCE in (*study.input_names, *study.objectives, *study.constraints):
        raise InputError(f'{place}: [search] chance: the results need the name "{CHANCE}" for it. Rename your own.')


def check_searchable(study: Study) -> None:
    check_problem(study)
    place, settings = study.source.name, study.search
    needed = Space.of(study).grid_size(settings.grid_points) + len(starting_genes(study, settings.evaluations)[0])
    if settings.algorithm == "grid" and needed > settings.evaluations:
        raise InputError(
            f"{place}: [search] evaluations: the full grid needs {needed:,}, not {settings.evaluations:,}. "
            "Raise it, or make the grid coarser with larger steps or fewer grid_points."
        )
