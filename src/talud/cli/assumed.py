"""The assumptions of a verdict in a few lines. The report and the JSON have them in full."""

from collections.abc import Iterable, Iterator, Sequence

from talud.assumptions import TOGETHER, Assumption, listed, turning
from talud.cli.output import print_line
from talud.formatting import format_index

_WIDTH = 98


def print_verdict(text: str, meets: bool, assumptions: Sequence[Assumption]) -> None:
    """A verdict that a cautious choice turns is not green."""
    colour = "yellow" if turning(assumptions) else "green" if meets else "red"
    print_line(text, style=f"bold {colour}")
    print_turning(assumptions)


def print_turning(assumptions: Sequence[Assumption]) -> None:
    if sentence := turning(assumptions):
        print_line(sentence, style="bold yellow")


def print_assumptions(assumptions: Sequence[Assumption], title: str = "Assumed") -> None:
    """Those that were weighed get a line each, and the others share lines."""
    if not assumptions:
        return
    print_line(f"{title} (in full with --report or --json)", style="bold")
    for each in assumptions:
        if each.reliability_index is not None:
            index = format_index(each.reliability_index)
            print_line(f"  {each.brief}: beta is {index} with {each.cautious_choice}")
    for line in _packed(each.brief for each in assumptions if each.reliability_index is None):
        print_line(f"  {line}")


def open_keys(assumptions: Sequence[Assumption]) -> str:
    """The keys to state, if a cautious choice turns the verdict."""
    weighed = [each for each in assumptions if each.reliability_index is not None]
    alone = [each.key for each in weighed if each.turns_verdict and each.key != TOGETHER]
    return listed(alone or [each.key for each in weighed if each.key != TOGETHER])


def _packed(phrases: Iterable[str]) -> Iterator[str]:
    lines: list[list[str]] = []
    for phrase in phrases:
        line = next((it for it in lines if len("; ".join([*it, phrase])) <= _WIDTH), None)
        if line is None:
            lines.append([phrase])
        else:
            line.append(phrase)
    return map("; ".join, lines)
