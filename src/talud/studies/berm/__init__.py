"""The design of a stability berm."""
