import pandas as pd
import pytest
from browser import browser, open_page  # noqa: F401
from random_cases import model_of

import crewgraph
from crewgraph import InputError, learn
from crewgraph.learn import lesson
from crewgraph.rules import PlanConstraint


@pytest.fixture(scope="module")
def bundled(tmp_path_factory):
    path = tmp_path_factory.mktemp("lesson") / "lesson.html"
    learn.write_lesson(path)
    return path


@pytest.fixture
def start(open_page):  # noqa: F811
    def opened(path):
        page = open_page(path, width=1366, height=768)
        page.wait_for_selector("body[data-charts=drawn]")
        return page

    return opened


def stories(page):
    told = []
    for _ in range(page.locator("template").count()):
        told.append(page.inner_text("#story"))
        page.keyboard.press("ArrowRight")
    return told


def test_buttons_and_keys_step_forward_and_back(start, bundled):
    page = start(bundled)
    last = page.locator("template").count()
    moves = [("ArrowLeft", 1), ("#next", 2), ("ArrowRight", 3), ("#back", 2), ("ArrowLeft", 1), ("End", last)]
    for move, step in [*moves, ("ArrowRight", last), ("Home", 1)]:
        (page.click if move.startswith("#") else page.keyboard.press)(move)
        assert page.inner_text("#counter") == f"step {step} of {last}"
    page.locator("#slider").fill("5")
    page.keyboard.press("ArrowRight")
    page.reload()
    assert page.inner_text("#counter") == f"step 6 of {last}"


def test_graph_master_and_convergence_move_together_on_one_screen(start, bundled, nodes):
    page = start(bundled)
    dots = page.locator("#chart .mark-symbol.role-mark path")
    assert dots.count() == 0
    for _ in range(4):
        page.click("#next")
    second = nodes[0].rounds[1]
    assert "round 2: price" in page.inner_text("#story")
    assert second.entering.working.iloc[0] in page.inner_text("#story")
    assert page.locator("#master thead .new").all_inner_texts() == list(second.entering.index)
    duals = [
        float(text.replace("−", "-")) for text in page.locator("#master tbody .dual").all_inner_texts()[1:]
    ]
    assert duals == second.duals.tolist()
    assert "π = 20" in page.text_content("#graph svg")
    dots.nth(3).wait_for(state="attached")
    assert dots.count() == 4
    graph, master, chart = (page.locator(name).bounding_box() for name in ("#graph svg", "#master", "#chart"))
    assert graph["x"] + graph["width"] <= min(master["x"], chart["x"])
    assert chart["y"] + chart["height"] / 2 < 768


def test_the_story_goes_through_the_branching(start, bundled, nodes):
    told = "\n".join(stories(page := start(bundled)))
    for words in ("has 3.5 duties", "0.5 of a driver takes", "no plan exists with these", "costs 44"):
        assert words in told
    assert all(f"Node {node.number}: {node.outcome}" in told for node in nodes)
    assert page.locator("#master .plan tbody tr").count() == 4


def test_a_teachers_text_stays_text(start, tmp_path):
    names = ["</script><b>x</b>", "<img src=x onerror=alert(1)>", '"西" & {{ 7 * 7 }} </template>']
    times = {"departure": ["06:00", "07:00", "08:00"], "arrival": ["07:00", "08:00", "09:00"]}
    segments = pd.DataFrame({"segment": names, "train": "<b>T</b>", "from": "<i>", "to": "<i>", **times})
    model = model_of({}, PlanConstraint("<b>few</b>", duty=1, max=2, description="<i>why</i>"))
    learn.write_lesson(tmp_path / "own.html", segments, model)
    page = start(tmp_path / "own.html")
    assert all(name in page.inner_text("#master") for name in names)
    for _ in range(page.locator("template").count()):
        assert page.locator("main :is(b, i, img, script)").count() == 0
        page.keyboard.press("ArrowRight")
    assert " → ".join(names) in page.inner_text("#master")
    *_, node = learn.branch_and_price(segments, model)
    shown = node._repr_html_() + node.rounds[0]._repr_html_()
    assert "<img" not in shown
    assert "&lt;img" in shown


def test_a_wide_graph_scrolls_and_keeps_its_place(start, tmp_path):
    hours = [(f"{hour}:00", f"{hour}:20") for hour in range(6, 22, 2)]
    segments = pd.DataFrame(hours, columns=["departure", "arrival"])
    learn.write_lesson(tmp_path / "wide.html", segments, model_of({"connection.max_gap": "2h"}))
    page = start(tmp_path / "wide.html")
    page.keyboard.press("ArrowRight")
    page.eval_on_selector("#graph .picture", "picture => picture.scrollLeft = 200")
    page.keyboard.press("ArrowRight")
    assert page.eval_on_selector("#graph .picture", "picture => picture.scrollLeft") == 200


def test_a_timetable_with_no_plan_ends_by_saying_so(start, tmp_path):
    short = pd.DataFrame({"segment": ["a"], "departure": ["06:00"], "arrival": ["06:45"]})
    learn.write_lesson(tmp_path / "none.html", short)
    assert "no complete plan" in stories(start(tmp_path / "none.html"))[-1]


def test_too_large_a_timetable_is_refused(tmp_path, monkeypatch):
    path = tmp_path / "lesson.html"
    with pytest.raises(InputError, match=r"too large to follow.* segments, and the limit is 24"):
        learn.write_lesson(path, crewgraph.synthetic_line())
    hours = [(f"{hour}:00", f"{hour}:30") for hour in range(6, 18)]
    with pytest.raises(InputError, match="66 connections, and the limit is 60"):
        learn.write_lesson(path, pd.DataFrame(hours, columns=["departure", "arrival"]), "bus")
    monkeypatch.setattr(lesson, "MOST_ROUNDS", 3)
    with pytest.raises(InputError, match="takes over 3 rounds"):
        learn.write_lesson(path)
    assert not path.exists()
