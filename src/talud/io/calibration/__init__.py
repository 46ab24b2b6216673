"""The files of a calibration: its study, its points and the rule that comes out."""
