"""Searches are generators that yield after each round."""


def finish(steps):
    """Run one to its end, and return its result."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value
