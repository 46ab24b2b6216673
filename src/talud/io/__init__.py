"""One module per file format. Nothing below this package knows about files."""
