"""The state points and state lines of a stage."""

from collections import defaultdict
from collections.abc import Iterator

from talud.errors import InputError, at
from talud.io.stix.node import Node
from talud.io.stix.soils import value_of
from talud.io.stix.water import read_line
from talud.notices import Notice
from talud.section import State, StateLine, StateLineValue
from talud.section.lines import Point
from talud.section.state import Measure

MEASURES: dict[str, Measure] = {"Pop": "pop", "Ocr": "ocr", "YieldStress": "yield_stress"}


class StateReader:
    """Only a POP can be uncertain. It replaces a state of another kind unless `deterministic`."""

    def __init__(self, stochastic: bool, deterministic: bool) -> None:
        self._stochastic, self._deterministic = stochastic, deterministic
        self._names: dict[str, list[str]] = defaultdict(list)
        self._groups: list[list[str]] = []

    def points(self, states: Node, soils: dict[str, str]) -> dict[str, State]:
        """The state of each layer that has one. `soils` names the soil of each layer's Id."""
        found: dict[str, State] = {}
        for point in states["StatePoints"]:
            layer, key = point["LayerId"].text(), point["Id"].text()
            with at(f"state point '{point['Label'].text() or key}'"):
                if layer not in soils:
                    raise InputError("it belongs to no layer. Remove it, or place it again.")
                if layer in found:
                    raise InputError("its layer has another state point too. Keep one.")
                name = f"{soils[layer]}, state {key}"
                found[layer] = self._state(point, point["Stress"], name, point["Point"].point())
        return found

    def lines(self, states: Node) -> tuple[list[StateLine], list[str]]:
        found, warnings = [], []
        for line in states["StateLines"]:
            if values := [self._line_value(each) for each in line["Values"]]:
                points, doubts = read_line(line, "A state line")
                found.append(StateLine(points, values))
                warnings += doubts
            else:
                warnings.append(
                    Notice("no-effect", "A state line has no values, so it has no effect.")
                )
        return found, warnings

    def correlated(self, documents: list[Node]) -> Iterator[list[str]]:
        """Groups of parameters that are fully correlated."""
        yield from self._groups
        for document in documents:
            for group in document["StateCorrelations"]:
                if group["IsFullyCorrelated"].flag():
                    keys = [each.text() for each in group["CorrelatedStateIds"]]
                    yield [name for key in keys for name in self._names[key]]

    def _line_value(self, value: Node) -> StateLineValue:
        key = value["Id"].text()
        with at(f"state line point '{value['Label'].text() or key}'"):
            above, below = (
                self._state(value, value[side], f"state {key} {side.lower()} its line", None)
                for side in ("Above", "Below")
            )
            if value["IsAboveAndBelowCorrelated"].flag():
                self._groups.append(self._names[key])
            return StateLineValue(value["X"].number(), above, below)

    def _state(self, owner: Node, stress: Node, name: str, point: Point | None) -> State:
        kind = stress["StateType"].text()
        if kind not in MEASURES:
            raise InputError(f"its kind of state is '{kind}'. Choose POP, OCR or yield stress.")
        stochastic = self._stochastic and owner["IsProbabilistic"].flag()
        stochastic &= stress["PopStochasticParameter"]["IsProbabilistic"].flag()
        if stochastic and not self._deterministic:
            kind = "Pop"
        state = State(MEASURES[kind], value_of(stress, kind, stochastic), at=point, name=name)
        self._names[owner["Id"].text()].append(state.parameter(name).name)
        return state
