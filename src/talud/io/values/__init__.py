"""From what people type to checked values: TOML, names and numbers."""
