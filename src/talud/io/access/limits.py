"""Limits on input, well above real use. Past them a file is refused before it fills the memory."""

MEGABYTE = 1_000_000

FILE_BYTES = 50 * MEGABYTE
TOML_BYTES = 5 * MEGABYTE
UNPACKED_BYTES = 200 * MEGABYTE  # all members of a zip together
NESTING = 32  # tables and lists inside each other
TABLE_ROWS = 200_000
TABLE_CELLS = 5_000_000
PROFILE_POINTS = 20_000
