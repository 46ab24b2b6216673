"""What a dike is: geometry, soils, state, water and loads."""
