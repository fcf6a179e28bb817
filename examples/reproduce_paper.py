"""Rerun Table 1 and Figures 2 to 4 of Zhang and Chen (2022), with the default method beside theirs.

    python examples/reproduce_paper.py [TIMETABLE] [--time-limit SECONDS] [--out FOLDER]

Their line is not published, so the default is a synthetic one of its scale. See docs/paper.md.
"""

import argparse
import sys
from pathlib import Path

import altair as alt
import pandas as pd

import crewgraph

EXPTS, ALPHAS = (3, 4, 5, 6, 7, 8), (0.1, 0.2, 0.4, 0.6, 0.8)
METHODS = ("traditional", "improved", "default")
COLOUR = alt.Color("method:N", scale=alt.Scale(domain=METHODS))


def paper_scale_line():
    return crewgraph.synthetic_line(
        stations=29,
        peak_headway="4min",
        off_peak_headway="6min",
        first_departure="05:30",
        last_departure="23:00",
    )


def solve_cases(segments, time_limit):
    """A row for each case, and the LP value of each round for EXPT = 6 and α = 0.2."""
    cases = [(method, expt, 0.2) for expt in EXPTS for method in METHODS]
    cases += [(method, 6, alpha) for alpha in ALPHAS if alpha != 0.2 for method in METHODS[1:]]
    rows, rounds = [], []
    for method, expt, alpha in cases:
        weights = {"cost.duty": expt, "cost.long_spell": alpha, "cost.efficiency": 1, "cost.away": 1}
        model = crewgraph.load_model("zhang-chen", settings=weights)
        plan = crewgraph.solve(segments, model, method=method, time_limit=time_limit, threads=1)
        print(f"{method}, EXPT {expt}, α {alpha}: {plan.summary().splitlines()[0]}", file=sys.stderr)
        case = {"method": method, "EXPT": expt, "α": alpha}
        rows.append(plan.totals.assign(**case, uncovered=len(plan.uncovered), bound=plan.lower_bound))
        if (expt, alpha) == (6, 0.2):
            root = plan.history.dropna(subset="lp").drop_duplicates("round")
            rounds.append(root[["round", "lp"]].assign(method=method))
    return pd.concat(rows, ignore_index=True), pd.concat(rounds, ignore_index=True)


def table_1(cases):
    rows = cases[cases["α"] == 0.2]
    return rows.pivot(index="EXPT", columns="method", values=["duties", "uncovered", "cost"]).round(1)


def figure_2(rounds):
    # Artificial columns make the first values huge, and costs may be negative.
    ticks = [0, *(sign * 10**power for sign in (-1, 1) for power in range(1, 7))]
    lp = alt.Y("lp:Q", title="LP value", scale=alt.Scale(type="symlog"), axis=alt.Axis(values=ticks))
    chart = alt.Chart(rounds, title="Figure 2: the master's value by round", width=560, height=240)
    return chart.mark_line().encode(alt.X("round:Q"), lp, COLOUR)


def trend(cases, weight, title):
    lines = alt.Chart(cases[cases.method != "traditional"], width=200, height=180).mark_line(point=True)
    panels = [
        lines.encode(alt.X(f"{weight}:Q").scale(zero=False), alt.Y(f"{figure}:Q").scale(zero=False), COLOUR)
        for figure in ("cost", "efficiency", "duties")
    ]
    return alt.hconcat(*panels, title=title)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("timetable", nargs="?", help="default: a synthetic line of the paper's scale")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each of the 26 cases")
    parser.add_argument("--out", type=Path, default=Path(), help="the folder for the table and the figures")
    given = parser.parse_args()
    try:
        segments = crewgraph.read_segments(given.timetable) if given.timetable else paper_scale_line()
        given.out.mkdir(parents=True, exist_ok=True)
        cases, rounds = solve_cases(segments, given.time_limit)
    except (crewgraph.CrewgraphError, OSError) as error:
        parser.error(str(error))
    print(table_1(cases).to_string())
    cases.to_csv(given.out / "paper-cases.csv", index=False)
    rounds.to_csv(given.out / "paper-rounds.csv", index=False)
    figures = {
        2: figure_2(rounds),
        3: trend(cases[cases["α"] == 0.2], "EXPT", "Figure 3: against EXPT, with α = 0.2"),
        4: trend(cases[cases.EXPT == 6], "α", "Figure 4: against α, with EXPT = 6"),
    }
    for number, chart in figures.items():
        chart.save(given.out / f"paper-figure-{number}.png", scale_factor=1.5)


if __name__ == "__main__":
    main()
