"""D-Stability's stored results. As a command, it holds two suites to their known misses."""

import re
import shlex
import subprocess
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from benchmarks.pages import reference, table
from talud import read_stix

KNOWN_MISSES = Path(__file__).with_name("known-misses.txt")
SUITES = {
    "plane": "F on D-Stability's own plane",
    "search": "F with the file's own search",
    "form": "β on a given plane",
    "sampling": "β with the plane free",
}
_MISS = re.compile(r"^MISS (.+? \d+/\d+ \w+): (.*)$", re.MULTILINE)
_VALUES = re.compile(r"(\S+), stored (\S+)")
_VERDICT = re.compile(r"^\w+: (\d+/\d+) within \[(.*), (.*)\] \(needs (.*)\); (.*);", re.MULTILINE)
_PLANES = re.compile(r"(\w+): (\S+) within, (\d+) higher, (\d+) lower, (\d+) refused")
_NUMBER = re.compile(r"\d+\.\d+")


@dataclass(frozen=True)
class Miss:
    case: str
    outcome: str

    @property
    def values(self) -> tuple[float, float] | None:
        """Ours and the stored one, or None if talud gave no result."""
        found = _VALUES.fullmatch(self.outcome)
        return (float(found[1]), float(found[2])) if found else None

    @property
    def side(self) -> str:
        if self.values is None:
            return "no result"
        return "lower" if self.values[0] < self.values[1] else "higher"


def run_suite(name: str) -> tuple[str, bool]:
    """What the suite printed, and whether it passed."""
    talud = shlex.join([sys.executable, "-m", "talud"])
    command = [sys.executable, reference("tools", "conformance.py"), name, "--talud", talud]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if not _VERDICT.search(done.stdout):
        raise RuntimeError(f"The suite '{name}' gave no verdict:\n{done.stdout}{done.stderr}")
    return done.stdout, done.returncode == 0


def misses(printed: str) -> list[Miss]:
    found = [Miss(*each) for each in _MISS.findall(printed)]
    within, cases = map(int, _VERDICT.findall(printed)[0][0].split("/"))
    if len(found) != cases - within:
        raise RuntimeError(f"Could read {len(found)} of {cases - within} misses in:\n{printed}")
    return found


def known_sides() -> dict[str, str]:
    lines = KNOWN_MISSES.read_text(encoding="utf-8").splitlines()
    pairs = (line.split(maxsplit=1) for line in lines if line and not line.startswith("#"))
    return {case: side for side, case in pairs}


def surprises(found: list[Miss], known: Mapping[str, str]) -> list[str]:
    return [
        f"{each.case}: {each.side}, "
        + (f"but listed as {known[each.case]}" if each.case in known else "and not listed")
        for each in found
        if known.get(each.case) != each.side
    ]


def untold(miss: Miss) -> bool:
    """Whether ours is refused, or higher without a warning that gives a factor as low as theirs."""
    if miss.side != "higher":
        return miss.values is None
    file, place, _ = miss.case.rsplit(maxsplit=2)
    chosen = read_stix(reference("dstability", file)).calculation(*map(int, place.split("/")))
    result = chosen.load().run()
    told = (result.consistent_factor_of_safety, result.factor_of_safety_elsewhere)
    return not any(each and each <= 1.005 * miss.values[1] for each in told)


def conformance() -> str:
    verdicts, missed = [], []
    for name, compares in SUITES.items():
        printed, passed = run_suite(name)
        within, low, high, needs, spread = _VERDICT.findall(printed)[0]
        bounds = " to ".join(_difference(name, float(each)) for each in (low, high))
        sizes = [_difference(name, float(each))[1:] for each in _NUMBER.findall(spread)]
        verdict = "passes" if passed else "**fails**"
        verdicts.append([name, compares, bounds, within, needs, ", ".join(sizes), verdict])
        missed += [[name, f"`{each.case}`", *_cells(name, each)] for each in misses(printed)]
    header = ("suite", "compares", "bounds", "within", "needs", "median, worst", "verdict")
    listed = table(("suite", "case", "talud", "D-Stability", "difference"), missed)
    return f"{table(header, verdicts)}\n\nEvery miss, by file and scenario/calculation:\n\n{listed}"


def stored_planes() -> str:
    command = [sys.executable, reference("tools", "stored_planes.py")]
    printed = subprocess.run(command, capture_output=True, encoding="utf-8", check=False).stdout
    return table(("search", "within 0.5%", "higher", "lower", "refused"), _PLANES.findall(printed))


def _cells(suite: str, miss: Miss) -> list[str]:
    if miss.values is None:
        return [miss.outcome, "", ""]
    ours, stored = miss.values
    error = ours / stored - 1 if _of_factors(suite) else ours - stored
    return [f"{ours:.3f}", f"{stored:.3f}", _difference(suite, error)]


def _difference(suite: str, error: float) -> str:
    return f"{error:+.2%}" if _of_factors(suite) else f"{error:+.3f}"


def _of_factors(suite: str) -> bool:
    return SUITES[suite].startswith("F")


def main() -> int:
    printed, passed = run_suite("search")
    print(f"{printed}The search suite {'passes' if passed else 'does NOT reach its share'}.")
    found, known = misses(printed), known_sides()
    for case in sorted(known.keys() - {each.case for each in found}):
        print(f"No longer misses, so take it out of {KNOWN_MISSES.name}: {case}")
    for text in (unknown := surprises(found, known)):
        print(f"UNEXPECTED {text}")
    print(f"{len(found) - len(unknown)} of its {len(found)} misses are in {KNOWN_MISSES.name}.")
    for each in (silent := list(filter(untold, found))):
        print(f"UNEXPECTED {each.case}: {each.side}, and no warning gives the lower factor")
    on_plane = misses(run_suite("plane")[0])
    print(f"The plane suite misses {len(on_plane)}, and may miss one.")
    return 1 if unknown or silent or len(on_plane) > 1 else 0


if __name__ == "__main__":
    sys.exit(main())
