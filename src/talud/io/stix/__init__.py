"""D-Stability's `.stix` files, of every release from 2020 to 2026."""

from talud.io.stix.file import StixCalculation, StixFile, read_stix
from talud.io.stix.settings import IncompleteError
from talud.io.stix.unsupported import UnsupportedError

__all__ = ["IncompleteError", "StixCalculation", "StixFile", "UnsupportedError", "read_stix"]
