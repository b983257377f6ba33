"""Reading the manual for its tests, and writing the part of it that comes from the models."""
