"""What the soils of a section assume."""

from collections.abc import Iterator, Set

from talud.assumptions import Assumption, listed
from talud.probability import Lognormal
from talud.section import MohrCoulomb, Section, Soil
from talud.section.values import Parameter, mean_of
from talud.standards.default_soils import DEFAULT_SOILS

DILATANCY = "dilatancy"
_TABLED = {
    (key, Lognormal(*moments))
    for soil in DEFAULT_SOILS.values()
    for part in (soil.beside_dike, soil.below_dike)
    for key, moments in part.items()
}


def lacks_dilatancy(strength: object) -> bool:
    """Without friction, a dilatancy changes nothing."""
    return (
        isinstance(strength, MohrCoulomb)
        and strength.dilatancy is None
        and mean_of(strength.friction_angle) > 0
    )


def classic_soils(section: Section) -> list[str]:
    """The names of those that take ψ = φ, above or below the phreatic line."""
    soils = (layer.soil for stage in section.stages for layer in stage.layers)
    return list({soil.family: None for soil in soils if _is_classic(soil)})


def tabled_soils(section: Section, stated: Set[str]) -> list[str]:
    """The names of those with a strength or a POP from the default soils."""
    found = {}
    for layer in (layer for stage in section.stages for layer in stage.layers):
        soil = layer.soil
        own = [each for above in (False, True) for each in soil.strength_parameters(above)]
        own += [layer.state.parameter(soil.name)] if layer.state else []
        if f"soils.{soil.family}" not in stated and any(map(_is_tabled, own)):
            found[soil.family] = True
    return list(found)


def soil_assumptions(classic: list[str], tabled: list[str]) -> Iterator[Assumption]:
    if classic:
        yield Assumption(
            DILATANCY,
            f"No dilatancy is given for {listed(map(repr, classic))}, so it equals the friction "
            "angle. That is the favourable end: CAL 3.2.1 takes 0.",
            brief="dilatancy equal to the friction angle",
        )
    if tabled:
        yield Assumption(
            "soils.default",
            f"Means and spreads of the strength or the POP of {listed(map(repr, tabled))} are "
            "national defaults (CAL tables C.1 and C.2), and not from local tests.",
            brief=f"{len(tabled)} default soil{'s' * (len(tabled) > 1)}",
        )


def _is_classic(soil: Soil) -> bool:
    return lacks_dilatancy(soil.strength) or lacks_dilatancy(soil.strength_above)


def _is_tabled(parameter: Parameter) -> bool:
    return (parameter.name.rpartition(".")[2], parameter.value) in _TABLED
