"""What a slide leaves behind: the profile, and the state and the water in it."""
