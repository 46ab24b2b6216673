"""`talud serve`: a local page on one file. It shows what the public API gives, and no more."""
