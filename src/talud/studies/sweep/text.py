"""A sweep in words, the same in the terminal and in the report."""

from collections.abc import Iterator

from talud.formatting import format_factor, format_index
from talud.studies.sweep.study import Sweep, SweepPoint, Turn, described, shown

HEADER = ("F", "required", "beta", "target", "verdict")


def conclusions(sweep: Sweep) -> Iterator[str]:
    for others, points in sweep.series():
        turns = [_turn(sweep, each) for each in sweep.turns if each.others == others]
        verdicts = {each.meets_standard for each in points if not each.error}
        which = "every value" if all(not it.error for it in points) else "every value with a result"
        if not verdicts:
            turns = ["there is no result."]
        elif not turns:
            met = "met" if verdicts == {True} else "missed"
            turns = [f"the standard is {met} for {which} of {sweep.keys[0]}."]
        for text in turns:
            yield f"With {described(others)}, {text}" if others else text[0].upper() + text[1:]


def rows(sweep: Sweep) -> Iterator[list[str]]:
    for each in sweep.results:
        factors = map(format_factor, (each.factor_of_safety, each.required_factor_of_safety))
        indices = map(format_index, (each.reliability_index, each.target_index))
        yield [*map(shown, each.values.values()), *factors, *indices, _verdict(each)]


def _turn(sweep: Sweep, turn: Turn) -> str:
    where = ""
    if turn.at is not None:
        about = f"1/{float(f'{1 / turn.at:.2g}'):.0f}" if sweep.is_logarithmic else None
        where = f" at about {about or format(turn.at, 'z.3g')}"
    return (
        f"the verdict turns{where}: {sweep.keys[0]} = {shown(turn.meets)} meets the standard, and "
        f"{shown(turn.fails)} does not."
    )


def _verdict(point: SweepPoint) -> str:
    if point.error:
        return "failed"
    verdict = "meets" if point.meets_standard else "does not meet"
    verdict += ", by the rule" if point.analysis == "semi-probabilistic" else ""
    return verdict + (", but not with a cautious choice" if point.cautious_turns_verdict else "")
