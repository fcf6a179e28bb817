"""Altair charts of a plan."""
