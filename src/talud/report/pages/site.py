"""The figures of site data."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from talud.io.site.laboratory import LaboratoryTests
from talud.io.site.pairs import ConePairs
from talud.io.site.surveys import SurveyOverview
from talud.io.soil_model import Segment
from talud.report.document import Chapter, Document, Picture
from talud.report.figures.cone import cone_figure
from talud.report.figures.fits import cone_factor_figure, shansep_figure
from talud.report.figures.sheet import Sheet
from talud.report.figures.surveys import segments_figure, survey_figure
from talud.studies.site.cone import Cone
from talud.studies.site.pop import ConePop


def tests_page(tests: LaboratoryTests) -> Document:
    pictures = _by_soil(tests.soils, shansep_figure, "The tests, and the fit of S and m.")
    return site_page("Laboratory tests", pictures, tests.warnings)


def pairs_page(pairs: ConePairs) -> Document:
    pictures = _by_soil(pairs.soils, cone_factor_figure, "The pairs, and the cone factor.")
    return site_page("Cone factor", pictures, pairs.warnings)


def cone_page(cone: Cone) -> Document:
    picture = Picture("cone", "The readings of the cone.", partial(cone_figure, cone))
    return site_page("Cone test", [picture], cone.warnings)


def pop_page(found: ConePop) -> Document:
    picture = Picture(
        "cone", "The cone beside the layers.", partial(cone_figure, found.cone, found)
    )
    return site_page("POP from a cone test", [picture], found.warnings)


def survey_page(found: SurveyOverview) -> Document:
    picture = Picture("survey", "The profiles.", partial(survey_figure, found.dikes))
    return site_page("Survey", [picture], found.warnings)


def segments_page(segments: Sequence[Segment], warnings: Sequence[str]) -> Document:
    picture = Picture("subsoils", "The subsoils.", partial(segments_figure, segments))
    return site_page("Subsoils", [picture], warnings)


def site_page(subject: str, pictures: Sequence[Picture], warnings: Sequence[str]) -> Document:
    chapters = [Chapter(subject, pictures)]
    return Document(subject=subject, verdict=subject, warnings=warnings, chapters=chapters)


def _by_soil(fits: Sequence[Any], draw: Callable[[Any], Sheet], caption: str) -> list[Picture]:
    """A picture's name goes in that of a file."""
    return [
        Picture(
            "-".join([str(number), *re.findall("[a-z0-9]+", fit.soil.casefold()[:40])]),
            caption,
            partial(draw, fit),
        )
        for number, fit in enumerate(fits, start=1)
    ]
