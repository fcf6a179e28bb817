"""The options of every command that applies a model."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from crewgraph.cli.options import option

if TYPE_CHECKING:
    from crewgraph.rules.model import Model


@dataclass(frozen=True)
class Modelling:
    model: Annotated[
        str | None, option("--model", "NAME|FILE", "A shipped model or a TOML file. Default: metro.")
    ] = None
    settings: Annotated[
        list[str] | None, option("--set", "KEY=VALUE", "Change a setting, as in spell.max=90min. Repeatable.")
    ] = None
    duty_count: Annotated[int | None, option("--duties", "K", "Use exactly K duties.", min=1)] = None
    rules: Annotated[
        list[Path] | None, option("--rules", "FILE.py", "Run this file and add its list `rules`. Repeatable.")
    ] = None

    def load(self, default: "Model | None" = None) -> "Model":
        from crewgraph.rules.loading import load_model, load_rules
        from crewgraph.rules.overrides import parse_assignment

        settings = dict(map(parse_assignment, self.settings or ()))
        if self.duty_count is not None:
            settings["duties.exactly"] = self.duty_count
        rules = [rule for path in self.rules or () for rule in load_rules(path)]
        if self.model is None and default is not None:
            return default.with_settings(settings).with_rules(*rules)
        return load_model("metro" if self.model is None else self.model, settings=settings, rules=rules)
