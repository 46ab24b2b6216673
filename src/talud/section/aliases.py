"""Correlations between names of which several may stand for one variable."""

from collections.abc import Mapping

from talud.errors import InputError

Pairs = Mapping[tuple[str, str], float]


def resolved_pairs(
    pairs: Pairs, aliases: Mapping[str, str]
) -> tuple[dict[tuple[str, str], float], list[str]]:
    """The pairs by the variables' own names, and what that leaves without effect.

    Where two pairs come to the same, the one that was given by the own names holds.
    """
    kept = {pair: value for pair, value in pairs.items() if not aliases.keys() & pair}
    idle = []
    for (one, other), value in pairs.items():
        if (one, other) in kept:
            continue
        pair = aliases.get(one, one), aliases.get(other, other)
        if pair[0] == pair[1]:
            holds = 1.0
        else:
            holds = kept.setdefault(pair[::-1] if pair[::-1] in kept else pair, value)
        if holds != value:
            same = " and ".join(
                f"'{name}' is the variable '{aliases[name]}'"
                for name in (one, other)
                if name in aliases
            )
            idle.append(
                f"{same}, so the correlation of '{one}' with '{other}' is {holds:g}, not "
                f"{value:g}. Remove it, or give values that differ."
            )
    return kept, idle


def check_pairs(pairs: object) -> None:
    if not isinstance(pairs, Mapping) or not all(
        isinstance(pair, tuple) and len(pair) == 2 for pair in pairs
    ):
        raise InputError(
            "correlations must give a number for each pair of names, "
            "such as {('clay.pop', 'peat.pop'): 0.5}."
        )
