"""The assumptions of a verdict in a few lines. The report and the JSON have them in full."""

from collections.abc import Iterable, Iterator, Sequence

from talud.assumptions import TOGETHER, Assumption, listed, turning
from talud.cli.common.output import console, literal, print_line
from talud.formatting import format_index

_LABEL = "Assumed: "


def print_verdict(text: str, meets: bool, assumptions: Sequence[Assumption]) -> None:
    """A verdict that a cautious choice turns is not green."""
    colour = "yellow" if turning(assumptions) else "green" if meets else "red"
    print_line(text, style=f"bold {colour}")
    print_turning(assumptions)


def print_turning(assumptions: Sequence[Assumption]) -> None:
    if sentence := turning(assumptions):
        print_line(sentence, style="bold yellow")


def print_assumptions(assumptions: Sequence[Assumption], width: int = 100) -> None:
    """Those that were weighed get a line each, and the others share lines."""
    lines = [
        f"{each.brief}: beta is {format_index(each.reliability_index)} with {each.cautious_choice}"
        for each in assumptions
        if each.reliability_index is not None
    ]
    others = [each.brief for each in assumptions if each.reliability_index is None]
    lines += _packed(others, width - len(_LABEL))
    for number, line in enumerate(lines):
        label = literal(" " * len(_LABEL) if number else _LABEL)
        label.stylize("bold")
        console().print(label + literal(line), soft_wrap=True)


def open_keys(assumptions: Sequence[Assumption]) -> str:
    """The keys to state, if a cautious choice turns the verdict."""
    weighed = [each for each in assumptions if each.reliability_index is not None]
    alone = [each.key for each in weighed if each.turns_verdict and each.key != TOGETHER]
    return listed(alone or [each.key for each in weighed if each.key != TOGETHER])


def _packed(phrases: Iterable[str], width: int) -> Iterator[str]:
    lines: list[list[str]] = []
    for phrase in dict.fromkeys(phrases):
        line = next((it for it in lines if len("; ".join([*it, phrase])) <= width), None)
        if line is None:
            lines.append([phrase])
        else:
            line.append(phrase)
    return map("; ".join, lines)
