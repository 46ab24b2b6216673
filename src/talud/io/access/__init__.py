"""Opening, writing and accounting for files, whatever their format."""
