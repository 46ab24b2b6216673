"""Changes to a TOML file by key: to its values, and to its text with the comments kept."""
