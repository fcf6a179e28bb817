"""What a student's own code is told when it is wrong."""

from crewgraph.errors import InputError


class Mistake(InputError):
    """Your pricer or branching rule gave an answer that the reference shows to be wrong."""
