"""Exposure averaged over time."""
