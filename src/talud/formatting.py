"""Numbers as people read them, the same in the terminal and in reports."""

import math
from collections.abc import Mapping
from typing import Any

_ABSENT = "-"


def format_probability(probability: float | None) -> str:
    """7.77e-07 (1/1,290,000): both ways in which engineers quote a probability."""
    if probability is None or math.isnan(probability):
        return _ABSENT
    if probability == 0 or probability > 0.1:
        return f"{probability:.3g}"
    if probability < 1e-9:
        return f"{probability:.2e}"
    return f"{probability:.2e} (1/{float(f'{1 / probability:.3g}'):,.0f})"


def format_index(reliability_index: float | None) -> str:
    """A reliability index, to two decimals."""
    return _fixed(reliability_index, 2)


def format_bound(reliability_index: float, is_bound: bool) -> str:
    """A reliability index, with a > if it is only a lower bound."""
    return ">" * is_bound + format_index(reliability_index)


def format_error(standard_error: float) -> str:
    """That of a sampled index. Nothing for one that was not sampled."""
    return f"standard error {standard_error:.3f}" if standard_error > 0 else ""


def format_factor(factor: float | None) -> str:
    """A factor of safety or a partial factor, to three decimals."""
    return _fixed(factor, 3)


def format_verdict(meets_standard: bool) -> str:
    """The verdict in words."""
    return "meets the standard" if meets_standard else "does not meet the standard"


def format_influence(influence: Mapping[str, float], most: int = 3) -> str:
    """The variables with the largest α²: cohesion 48%, model factor 35%."""
    largest = sorted(influence.items(), key=lambda each: -each[1])[:most]
    named = (f"{name.replace('_', ' ')} {share:.0%}" for name, share in largest if share >= 0.005)
    return ", ".join(named) or _ABSENT


def format_record(record: Mapping[str, Any]) -> list[str]:
    """Of `talud run`: what was computed, our result, the stored one, and the difference."""
    if record["status"] != "ok":
        return [record["status"], "", "", ""]
    if "factor_of_safety" in record:
        ours, stored = record["factor_of_safety"], record.get("stored_factor_of_safety")
        change = f"{ours / stored - 1:+z.2%}" if stored else ""
        shown = format_factor(ours)
        if consistent := record.get("consistent_factor_of_safety"):
            shown += f" (consistent {format_factor(consistent)})"
        return [f"F, {record['method']}", shown, format_factor(stored), change]
    ours, stored = record["reliability_index"], record.get("stored_reliability_index")
    change = "" if stored is None else f"{ours - stored:+z.2f}"
    method = "FORM" if record["method"] == "form" else "sampled"
    return [f"beta, {method}", format_index(ours), format_index(stored), change]


def _fixed(value: float | None, decimals: int) -> str:
    return _ABSENT if value is None or math.isnan(value) else f"{value:z.{decimals}f}"
