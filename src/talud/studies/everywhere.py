"""A project with all slip planes in place of those of its drawn search."""

from collections.abc import Iterator
from dataclasses import replace

from talud.assumptions import Assumption
from talud.stability import AutomaticSearch, Search, Slicing
from talud.stability.analysis import search_everywhere
from talud.studies.project import Project
from talud.studies.semi_probabilistic import SemiProbabilistic

DRAWN_SEARCH = "analysis.search"
OUTSIDE = "a plane outside the file's search areas"


def with_all_planes(project: Project, semi: SemiProbabilistic, *, annual: bool) -> Project:
    """An `annual` probability gets talud's own slices, in which F is smoother."""
    scenarios = [
        each
        if isinstance(where := project.where_in(each), AutomaticSearch)
        else replace(each, where=search_everywhere(where, verdict.critical))
        for each, verdict in zip(project.scenarios, semi.scenarios, strict=True)
    ]
    smooth = annual and project.slicing.like_d_stability
    return replace(project, scenarios=scenarios, slicing=Slicing() if smooth else project.slicing)


def drawn_search(project: Project) -> Iterator[Assumption]:
    searches = [project.where_in(each) for each in project.scenarios]
    if any(isinstance(it, Search) and not isinstance(it, AutomaticSearch) for it in searches):
        yield Assumption(
            DRAWN_SEARCH,
            "Only the planes of the grid, areas or band that the file draws count for the verdict.",
            brief="planes of the file's search",
        )
