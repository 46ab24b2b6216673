"""From measured ground to a dike: its points, few vertices, and layers between boreholes."""
