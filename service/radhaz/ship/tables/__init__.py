"""The tables of the ship file, as models."""
