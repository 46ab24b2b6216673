"""What overtopping adds to the assessment of the inner slope."""

from functools import partial

from talud.formatting import format_factor, format_index, format_probability
from talud.report.document import Block, Chapter, Picture, Table
from talud.report.figures.overtopping import overtopping_figure
from talud.report.figures.soils import Looks
from talud.report.pages import slope
from talud.studies.overtopping_text import state_rows
from talud.studies.probabilistic import Probabilistic
from talud.studies.semi_probabilistic import SemiProbabilistic
from talud.studies.under_overtopping import UnderOvertopping

METHOD = (
    "Overtopping of 1 l/s/m or more saturates the dike: its phreatic line then follows the "
    "surface. With w the probability of that at a level, the slope fails there with the "
    "probability (1 − w) Φ(−β dry) + w Φ(−β saturated). The rule checks the saturated dike against "
    "the target divided by the annual probability of overtopping, and both of its checks must pass."
)
_CAPTION = (
    "Above: the reliability index of the dike in either state, and of both together. In the "
    "middle: the probability of overtopping, which weighs them. Below: at which levels it fails."
)


def overtopping_chapters(
    semi: SemiProbabilistic | None, annual: Probabilistic | None, looks: Looks | None
) -> list[Chapter]:
    blocks: list[Block] = []
    if annual and (parts := annual.overtopping):
        draw = partial(overtopping_figure, parts, annual.curve, annual.water_level)
        blocks += [Picture("overtopping", _CAPTION, draw), _levels(parts)]
    if semi and semi.saturated:
        wet = semi.saturated.given_overtopping
        level = (
            "" if wet.design_water_level is None else f", water at {wet.design_water_level:.2f} m"
        )
        title = f"Saturated: F = {format_factor(wet.factor_of_safety)}{level}"
        blocks += slope.renamed(slope.plane_pictures(wet.critical, title, looks)[:1], "saturated")
        blocks.append(slope.plane_table(wet.critical, "Critical plane of the saturated dike"))
    return [Chapter("Overtopping", blocks)] if blocks else []


def states_tables(semi: SemiProbabilistic | None, annual: Probabilistic | None) -> list[Table]:
    if semi is None or (check := semi.saturated) is None:
        return []
    header = ["State", "F", "Required", "By the rule"]
    rows = [[name.capitalize(), *rest] for name, *rest in state_rows(semi, annual)]
    note = (
        "Overtopping of 1 l/s/m has a probability of "
        f"{format_probability(check.target.overtopping_probability)} per year. Given that, the "
        f"saturated dike may fail with {format_probability(check.target.failure_probability)}."
    )
    if parts := annual and annual.overtopping:
        header += ["Slides per year", "Share"]
        note += f" Without overtopping, β is {format_index(parts.reliability_index_without)}."
    return [Table("Dry and saturated by overtopping", header, rows, note=note)]


def _levels(parts: UnderOvertopping) -> Table:
    rows = [
        [
            f"{each.water_level:.3f}",
            f"{each.probability:.3g}",
            format_index(each.dry_reliability_index),
            format_index(each.saturated_reliability_index),
        ]
        for each in parts.levels
    ]
    header = ["Water level [m]", "P(1 l/s/m)", "β dry", "β saturated"]
    return Table("Both states by level", header, rows, folded=True)
