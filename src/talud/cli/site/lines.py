"""Lines to paste in a project file. Names from users' files stay text in them."""

import json
import re

from talud.studies.site.series import Fitted


def soil_heading(name: str) -> str:
    if not name:
        return comment("Under the [soils] heading of this soil:")
    return f"[soils.{name if re.fullmatch(r'[A-Za-z0-9_-]+', name) else string(name)}]"


def string(text: str) -> str:
    return '"' + "".join(map(_escaped, text)) + '"'


def comment(text: str) -> str:
    return "# " + "".join(each if each.isprintable() else " " for each in text)


def quantity(value: Fitted) -> str:
    """To three figures. A distribution is lognormal unless it says otherwise."""
    mean, std = (float(f"{each:.3g}") for each in (value.mean, value.std))
    return f"{{ mean = {mean:g}, std = {std:g} }}" if std > 1e-6 * mean else f"{mean:g}"


def _escaped(letter: str) -> str:
    return (
        json.dumps(letter, ensure_ascii=False)[1:-1]
        if letter.isprintable()
        else f"\\U{ord(letter):08x}"
    )
