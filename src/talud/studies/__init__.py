"""What an engineer asks for: assessments, designs, calibrations and trajectories."""
