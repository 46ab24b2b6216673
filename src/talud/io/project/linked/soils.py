"""The soils of a project, completed with what a .soil file holds for them."""

from collections.abc import Iterable, Iterator, Mapping, Set
from typing import Any

from talud.assumptions import Assumption, listed
from talud.errors import InputError, at, suggest
from talud.io.project.soils import MEASURES, MODELS, SoilTable
from talud.io.soil_model import Material
from talud.io.values.names import fold
from talud.io.values.validation import validate
from talud.notices import Notice

_WEIGHTS = ("unit_weight", "unit_weight_above")
_DRAINED = ("cohesion", "friction_angle")
_UNDRAINED = ("strength_ratio", "strength_exponent")


class MappedSoils:
    """A soil of the file is the project's soil that `mapping` names, or else that of its name.

    Only under its own name does it fill in what the project leaves out.
    """

    def __init__(
        self,
        materials: Mapping[str, Material],
        mapping: Mapping[str, str],
        own: Mapping[str, SoilTable],
    ) -> None:
        self.materials, self._own = materials, own
        self.names = {name: _spelled(name, own) or name for name in materials}
        self.warnings: list[str] = []
        self._taken: list[str] = []
        self._replaced: list[str] = []
        for theirs, ours in mapping.items():
            with at(f"soils.{theirs}"):
                if (name := _spelled(theirs, materials)) is None:
                    remedy = suggest(theirs, materials)[:600]
                    raise InputError(f"the .soil file has no such soil. {remedy}")
                if (soil := _spelled(ours, own) or _spelled(ours, materials)) is None:
                    raise InputError(f"there is no soil '{ours}'. {suggest(ours, own)}")
                self.names[name] = _spelled(soil, own) or soil

    def completed(
        self, used: Iterable[str], spare: Iterable[str], aquifers: Set[str]
    ) -> dict[str, SoilTable]:
        """`used` are soils of the file. `spare` ones, as the project spells them, may be too."""
        used = list(dict.fromkeys(used))
        tables, missing = self._filled(used, spare, aquifers)
        if missing:
            lacking = listed(f"'{name}' ({lacks})" for name, lacks in missing.items())
            raise InputError(
                f"these soils are not complete in the .soil file or in [soils]: {lacking}. "
                "Define each in [soils] under that name, or say which of your soils it is, as "
                f'soils = {{ "{next(iter(missing))}" = "clay" }}.'
            )
        held = (each for each in used if self.materials[each].values)
        self._replaced += [each for each in held if fold(self.names[each]) != fold(each)]
        return tables

    def lacking(self, used: Iterable[str], aquifers: Set[str]) -> dict[str, str]:
        """What each soil that is not complete has not."""
        return self._filled(used, (), aquifers)[1]

    def unit_weight(self, soil: str) -> Any:
        """Below the phreatic line, as a project file has it, or None."""
        name = self.names[soil]
        if name in self._own and (weight := self._own[name].unit_weight) is not None:
            return weight
        theirs = _spelled(name, self.materials)
        return self.value(theirs, "unit_weight") if theirs else None

    def value(self, soil: str, key: str) -> Any:
        """What the file holds, with a warning if that is in doubt."""
        material = self.materials[soil]
        if doubt := material.doubts.get(key):
            self.warnings.append(Notice("soil-value-unsure", f"the {key} of '{soil}' {doubt}."))
        return material.values.get(key)

    def assumptions(self) -> Iterator[Assumption]:
        said = []
        if self._taken:
            said.append(f"From the .soil file come {'; '.join(self._taken)}.")
        if self._replaced:
            names = listed(map(repr, dict.fromkeys(self._replaced)))
            said.append(f"The project's values replace those that it holds for {names}.")
        if said:
            count = len(self._taken)
            brief = f"{count or 'no'} soil{'s' * (count != 1)} with values from the .soil file"
            yield Assumption("subsoils.soils", " ".join(said), brief=brief)

    def _filled(
        self, used: Iterable[str], spare: Iterable[str], aquifers: Set[str]
    ) -> tuple[dict[str, SoilTable], dict[str, str]]:
        tables, missing = dict(self._own), dict[str, str]()
        for name in dict.fromkeys([*(self.names[each] for each in used), *spare]):
            if (theirs := _spelled(name, self.materials)) is None:
                continue
            with at(f"soil '{theirs}'"):
                table = self._completed(name, self.materials[theirs], theirs in aquifers)
            if lacks := _lacking(table):
                doubts = self.materials[theirs].doubts.items()
                missing[name] = "; ".join([lacks, *(f"its {key} {why}" for key, why in doubts)])
            tables[name] = table
        return tables, missing

    def _completed(self, name: str, material: Material, is_aquifer: bool) -> SoilTable:
        own = self._own.get(name) or SoilTable.model_construct()
        below, above = self._strength(own, material, is_aquifer)
        wanted = [*([] if own.given(["unit_weight"]) else _WEIGHTS), *below]
        if "strength_ratio" in below and not own.given(MEASURES):
            wanted.append("pop")
        keys = self._held(material, (key for key in wanted if not own.given([key])))
        if above and not own.above:
            keys["above"] = self._held(material, above)
        if keys:
            self._taken.append(f"for '{name}' {listed(keys)}")
        if own.default or own.given(material.values.keys() & SoilTable.model_fields.keys()):
            self._replaced += [material.name] if material.values else []
        return own.under(validate(keys, SoilTable).given())

    def _held(self, material: Material, keys: Iterable[str]) -> dict[str, Any]:
        values = {key: self.value(material.name, key) for key in keys}
        if values.get("friction_angle") and "cohesion" in values:
            values["cohesion"] = values["cohesion"] or 0.0
        return {key: value for key, value in values.items() if value is not None}

    def _strength(
        self, own: SoilTable, material: Material, is_aquifer: bool
    ) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The keys of the strength below the phreatic line, and of another above it."""
        if own.default or own.given(MODELS.keys() - {*_DRAINED, *_UNDRAINED}):
            return (), ()
        if own.given(_UNDRAINED) or own.given(_DRAINED):
            return (_UNDRAINED if own.given(_UNDRAINED) else _DRAINED), ()
        held = {*material.values, *material.doubts}
        drained, undrained = "friction_angle" in held, "strength_ratio" in held
        if not (drained and undrained):
            stated = material.strength.startswith("undrained")
            return (_UNDRAINED if undrained or stated else _DRAINED), ()
        strength = material.strength or ("drained" if is_aquifer else "undrained-below")
        if not material.strength or (strength == "drained" and not is_aquifer):
            how = "drained" if strength == "drained" else "undrained below the phreatic line"
            text = (
                f"'{material.name}' has both a friction angle and a strength ratio, and the file "
                f"states no model that talud knows, so it is taken as {how}. To choose, give one "
                "of both in [soils]."
            )
            self.warnings.append(Notice("strength-model-assumed", text))
        if strength == "drained":
            return _DRAINED, ()
        return _UNDRAINED, _DRAINED if strength == "undrained-below" else ()


def _spelled(name: str, known: Iterable[str]) -> str | None:
    alike = [each for each in known if fold(each) == fold(name)]
    return name if name in alike else next(iter(alike), None)


def _lacking(table: SoilTable) -> str:
    lacks = [] if table.given(["unit_weight"]) else ["unit weight"]
    models = [MODELS[key][1] for key in table.given(MODELS)]
    if not (table.default or models):
        lacks.append("strength")
    elif not table.default:
        lacks += [key for keys in models for key in keys if not table.given([key])]
    return f"no {' or '.join(lacks)}" if lacks else ""
