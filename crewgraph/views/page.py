"""Offline pages: the shared look, and Altair charts embedded with no network."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.resources import files
from typing import Any

import altair as alt
import jinja2
from altair.utils.schemapi import debug_mode
from markupsafe import Markup

from crewgraph import __version__
from crewgraph.views import palette
from crewgraph.views.vega import vega_script


def asset(name: str) -> Markup:
    """A file of `views/assets`, to be written into a page."""
    return Markup((files("crewgraph.views") / "assets" / name).read_text(encoding="utf-8"))


def page_css() -> Markup:
    """The shared style sheet. The palette is in it as variables: --blue, --ink, --meal and so on."""
    colours = {name.lower(): value for name, value in vars(palette).items() if str(value).startswith("#")}
    variables = "".join(f"--{name}:{value};" for name, value in (colours | palette.KINDS).items())
    return Markup(f":root{{{variables}}}\n") + asset("page.css")


def json_script(value: Any, name: str) -> Markup:
    """Data for a page's script, in an element of class `name` that no text in the data can close."""
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":"), allow_nan=False)
    element = Markup('<script type="application/json" class="{}">{}</script>')
    return element.format(name, Markup(text.replace("<", "\\u003c")))


def chart_html(chart: alt.TopLevelMixin, name: str = "") -> Markup:
    """A figure that `chart_scripts`, later in the page, fills with the chart."""
    spec = json_script(chart.to_dict(validate=False), "spec")
    return Markup('<figure class="chart" data-name="{}">{}</figure>').format(name, spec)


@cache
def chart_scripts() -> Markup:
    """Vega, and the script that draws every chart above it and then sets `data-charts="drawn"` on <body>."""
    scripts = Markup("<script>{}</script>\n<script>{}</script>")
    return scripts.format(Markup(vega_script()), asset("charts.js"))


@contextmanager
def unvalidated() -> Iterator[None]:
    """Build charts without Altair's checks of each part, which take most of its time."""
    with debug_mode(False):
        yield


def render_page(template: str, *, package: str = "crewgraph.views", **values: Any) -> str:
    """Fill a template from the `assets` folder of a package. Values are escaped unless they are Markup.

    A template may extend "page.html.j2", and call `asset`, `json_script`, `chart_html` and `chart_scripts`.
    """
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader([jinja2.PackageLoader(name, "assets") for name in (package, __package__)]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    helpers = {
        helper.__name__: helper for helper in (asset, page_css, json_script, chart_html, chart_scripts)
    }
    return environment.get_template(template).render(helpers | {"version": __version__} | values)
