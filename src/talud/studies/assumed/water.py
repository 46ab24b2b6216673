"""What a dike type assumes."""

from collections.abc import Iterator, Set
from dataclasses import replace
from typing import Any

from talud.assumptions import Assumption, listed
from talud.groundwater import RuptureModel, Seepage, defaults, names
from talud.groundwater.uplift import RUPTURE_LIMIT
from talud.section import Section
from talud.section.values import Value, distribution_of, mean_of

DAILY_LEVEL = "water.daily_level"
_HEIGHTS = {"phreatic_offset": names.OFFSET, "entry_height": names.ENTRY, "exit_height": names.EXIT}


def water_assumptions(
    water: Seepage, section: Section, stated: Set[str], annual: bool
) -> Iterator[Assumption]:
    """`annual` says that the verdict is an annual probability, and not the rule's."""
    yield from _aquifers(water, section)
    yield from _daily_level(water, section)
    yield from _daily_head(water)
    yield from _phreatic_line(water, stated, annual)
    yield from _spreads(water, stated, annual)
    yield from _rupture(water, stated, annual)


def _aquifers(water: Seepage, section: Section) -> Iterator[Assumption]:
    keys = ("aquifer", "intermediate_aquifer")
    for key, body in zip(keys, water.aquifer_bodies(section), strict=False):
        kind = key.replace("_", " ")
        message = (
            f"The {kind} is the body of '{body.name}' from {body.top:z.1f} down to "
            f"{body.base:z.1f} m, at x = {body.x:z.1f}."
        )
        brief = f"{kind} {body.name} from {body.top:z.1f} m"
        if body.others:
            others = listed(f"{top:z.1f}" for top in body.others)
            message += (
                f" That name also occurs with its top at {others} m. To choose another body, give "
                "its layer a name of its own."
            )
            brief += f", not that from {others} m"
        yield Assumption(f"water.{key}", message, brief=brief)


def _daily_level(water: Seepage, section: Section) -> Iterator[Assumption]:
    daily = water.daily_levels(section)
    sides = {"outer": (daily.outer, daily.outer_source), "inner": (daily.inner, daily.inner_source)}
    if line := {side: z for side, (z, source) in sides.items() if source == "straight line"}:
        levels = listed(f"{z:z.2f} m at the {side} crest line" for side, z in line.items())
        keys = listed(f"daily_{side}_level" for side in line)
        yield Assumption(
            DAILY_LEVEL,
            "The daily water in the dike lies on a straight line between the toes, at a level of "
            f"{levels}. Rain may hold it higher. Give "
            f"{keys}{', or dupuit' if water.of_clay else ''}.",
            brief=f"daily level {listed(f'{z:z.2f}' for z in line.values())} m",
        )
    by_dupuit = "dupuit" in (daily.outer_source, daily.inner_source)
    if by_dupuit and water.dupuit and water.dupuit.base is None:
        yield Assumption(
            "water.dupuit.base",
            "The impervious base lies at the lowest of the toes, the mean level and the polder "
            f"level. That gives daily levels of {daily.outer:z.2f} and {daily.inner:z.2f} m.",
            brief=f"daily level by Dupuit, {daily.outer:z.2f} and {daily.inner:z.2f} m",
        )


def _daily_head(water: Seepage) -> Iterator[Assumption]:
    outer, inner = water.daily_heads
    taken = {}
    if water.daily_outer_head is None:
        taken[f"the mean level, {outer:z.2f} m, on the water side"] = f"{outer:z.2f}"
    if water.daily_inner_head is None:
        taken[f"the polder level, {inner:z.2f} m, in the polder"] = f"{inner:z.2f}"
    if taken and water.has_aquifer_head:
        message = f"The daily head in the aquifer is {listed(taken)}."
        yield Assumption(
            "water.daily_head", message, brief=f"daily head {listed(taken.values())} m"
        )


def _phreatic_line(water: Seepage, stated: Set[str], annual: bool) -> Iterator[Assumption]:
    """How high it stands at high water, and how far the head reaches into the blanket."""
    by_name = {each.name: each for each in water.parameters()}
    for key, name in _HEIGHTS.items():
        if name in by_name and getattr(water, key) is None:
            value, unit = by_name[name].value, " m" if name == names.OFFSET else ""
            design, words = f"{defaults.single(value):g}{unit}", key.replace("_", " ")
            taken = f"{mean_of(value):g}{unit}"
            mean = f"a mean of {taken}, and " if annual else ""
            yield Assumption(
                f"water.{key}",
                f"At high water, the {words} has {mean}a design value of "
                f"{design} (PWP tables 3.1 and 5.1).",
                brief=f"{words} {taken if annual else design}",
            )
    unsaid = not water.like_d_stability and "water.intrusion_length" not in stated
    if water.on_clay and not water.has_intrusion and unsaid:
        message = "The head in the aquifer has no intrusion length into the blanket."
        yield Assumption("water.intrusion_length", message, brief="no intrusion")


def _spreads(water: Seepage, stated: Set[str], annual: bool) -> Iterator[Assumption]:
    found = [
        f"{spread.std:.3g} on {key}"
        for each in water.parameters()
        if (spread := distribution_of(each.value))
        and (key := each.name.removeprefix("water."))
        and _is_default_spread(water, key, each.value, stated)
        and (annual or key not in _HEIGHTS or getattr(water, key) is not None)
    ]
    if found:
        message = f"The standard deviations of PWP table 3.1 hold: {listed(found)}."
        yield Assumption("water.spreads", message, brief="default water spreads")
    pairs = [water.level_pair] * water.of_clay + [water.head_pair] * water.has_aquifer_head
    certain = [
        each.noun
        for each in pairs
        if not each.parameters() and f"water.daily_{each.noun}_std" not in stated
    ]
    if annual and certain and "water.daily_spreads" not in stated:
        nouns = listed(certain)
        message = f"There is no spread on the daily {nouns}. daily_spreads gives that of PWP."
        yield Assumption("water.daily_spreads", message, brief="no daily spread")


def _is_default_spread(water: Seepage, key: str, value: Value, stated: Set[str]) -> bool:
    """Whether talud gave a parameter its spread: to a plain number, or with its default value."""
    if key in _HEIGHTS:
        if getattr(water, key) is None:
            return True
        as_number: dict[str, Any] = {key: mean_of(value)}
        default = getattr(replace(water, **as_number).with_default_spreads(), key)
    elif key.endswith("leakage_length"):
        default = defaults.leakage_length(mean_of(value), measured=False)
    elif key == "intrusion_length":
        default = defaults.intrusion_length(mean_of(value), measured=False)
    else:
        return False
    given = {"water.spreads", f"water.{key}.std"} & stated
    return not given and distribution_of(value) == default


def _rupture(water: Seepage, stated: Set[str], annual: bool) -> Iterator[Assumption]:
    if not water.has_aquifer_head or "water.rupture" in stated:
        return
    start, end = water.rupture_start, water.rupture_end
    if water.rupture is RuptureModel.NONE and water.like_d_stability:
        message = "As in D-Stability, a blanket that the water lifts keeps its strength."
        yield Assumption("water.rupture", message, brief="no rupture of the blanket")
    elif water.rupture is RuptureModel.RAMP:
        step = f"at once at an uplift factor of {max(start, RUPTURE_LIMIT):g}"
        ramp = f"gradually as the uplift factor falls from {start:g} to {end:g}"
        how = f"{ramp}, and in the semi-probabilistic check {step}" if annual else step
        message = f"A thin blanket that the water lifts loses its strength {how}."
        yield Assumption("water.rupture", message, brief=f"rupture {'ramp' if annual else 'step'}")
