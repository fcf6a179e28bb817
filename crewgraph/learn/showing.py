"""HTML for the lesson and for Jupyter, from one set of templates."""

from typing import Any

from crewgraph.learn.words import arrows, number
from crewgraph.views.page import render_page


def render(template: str, **values: Any) -> str:
    return render_page(template, package="crewgraph.learn", arrows=arrows, number=number, **values)


def fragment(kind: str, item: object) -> str:
    """How an object displays itself."""
    return render("cell.html.j2", kind=kind, item=item, heading=repr(item)[1:-1])
