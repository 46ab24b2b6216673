"""Results on one screen, where that takes more than its command has room for."""
