"""From laboratory tests and cone tests to the parameters of a soil."""
