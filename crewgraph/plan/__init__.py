"""The result, its figures, the checker, and `solve`, which ends in all three."""
