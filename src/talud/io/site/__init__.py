"""Site data: tables of laboratory tests, and cone tests."""
