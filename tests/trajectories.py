"""Small trajectory files for the tests."""

import csv

from talud.io.examples import write_example
from talud.io.trajectory import read_trajectory
from talud.studies.trajectory import assess_trajectory

HEAD = {"signal_value": '"1/10000"', "lower_limit": '"1/3000"', "length": 1000}


def row(section="a", start=0, end=1000, mechanism="overtopping", **cells):
    return {"section": section, "start": start, "end": end, "mechanism": mechanism, **cells}


def write(folder, rows, tail="", **keys):
    columns = list(dict.fromkeys(column for each in rows for column in each))
    with (folder / "sections.csv").open("w", newline="", encoding="utf-8") as stream:
        table = csv.DictWriter(stream, columns)
        table.writeheader()
        table.writerows(rows)
    head = {"format": 1, "sections": '"sections.csv"'} | HEAD | keys
    file = folder / "route.toml"
    file.write_text("".join(f"{k} = {v}\n" for k, v in head.items()) + tail, encoding="utf-8")
    return file


def assessed(folder, rows, tail="", **keys):
    return assess_trajectory(read_trajectory(write(folder, rows, tail, **keys)), workers=1)


def named(result, name, mechanism=None):
    (found,) = (s for s in result.sections if s.name == name and mechanism in (None, s.mechanism))
    return found


def example_profiles(folder):
    """Write the example, and give its [profiles]."""
    write_example("trajectory", folder)
    text = (folder / "trajectory.toml").read_text(encoding="utf-8")
    return text[text.index("[profiles]") :]


def replace_in(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")
