"""The colours of every picture: Okabe and Ito's set, which colour-blind readers can tell apart."""

import re
from collections.abc import Iterable
from itertools import cycle

BLUE, ORANGE, GREEN, RED = "#0072b2", "#e69f00", "#009e73", "#d55e00"
SKY, PURPLE = "#56b4e9", "#cc79a7"
INK, MUTED, GREY, RULE, WASH = "#1c2733", "#566472", "#a5afb9", "#e1e6eb", "#f4f7f9"
FONT = "Helvetica,Arial,Liberation Sans,sans-serif"

SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, RED, INK)
KINDS = {"stay": INK, "change": BLUE, "rest": GREEN, "meal": ORANGE}
KIND_MEANINGS = {"stay": "stay on the train", "change": "change", "rest": "rest", "meal": "meal"}


def duty_colours(names: Iterable[str]) -> dict[str, str]:
    """A colour for each duty. They repeat, so pictures also name the duty."""
    return dict(zip(names, cycle(SERIES)))


def tint(colour: str, strength: float) -> str:
    """The colour thinned with white, for a background to text."""
    channels = (int(part, 16) for part in re.findall("..", colour[1:]))
    return "#" + "".join(f"{round(255 - (255 - channel) * strength):02x}" for channel in channels)
