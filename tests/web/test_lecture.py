"""The page on a projector and a phone, and our HTML files, in Chromium and Firefox on a machine with no maths font."""

import os
from urllib.parse import parse_qs

import pytest

from stepsolver import solve
from stepsolver.cli import main
from stepsolver.web.examples import EXAMPLES

from ..support import ROOT
from .firefox import Page, firefox
from .running import chromium

PROJECTOR, PHONE = {"width": 1920, "height": 1080}, {"width": 390, "height": 844}
QUERIES = {example.title: example.query for example in EXAMPLES}
AXE = ROOT / "tests/katex/node_modules/axe-core/axe.min.js"
BOWL = "f=x^2%2B3y^2&x0=6,3&iterations=2"


def without_maths_fonts(folder):
    """An environment in which a browser finds only the fonts for text."""
    rejected = "<selectfont><rejectfont><glob>*Math*</glob><glob>*math*</glob></rejectfont></selectfont>"
    settings = f"<fontconfig><dir>/usr/share/fonts</dir><cachedir>{folder}</cachedir>{rejected}</fontconfig>"
    (folder / "fonts.conf").write_text(settings)
    return os.environ | {"FONTCONFIG_FILE": str(folder / "fonts.conf")}


@pytest.fixture(scope="module", params=["chromium", "firefox"])
def page(request, tmp_path_factory):
    env = without_maths_fonts(tmp_path_factory.mktemp("fonts"))
    if request.param == "firefox":
        with firefox(env) as running:
            yield running
    else:
        with chromium(env) as browser:
            yield browser.new_page(reduced_motion="reduce")


def until(page, condition):
    page.evaluate(f"""async () => {{
      for (let tries = 0; tries < 1500; tries++) {{
        await document.fonts.ready;
        await new Promise(resolve => setTimeout(resolve, 20));
        if ({condition}) return;
      }}
      throw new Error("It never happened.");
    }}""")


def settle(page):
    until(page, "document.querySelector('main:not([aria-busy]) #solution section, main.stale:not([aria-busy])')")


def visit(page, server, query, size=PROJECTOR):
    page.set_viewport_size(size)
    page.goto(f"{server.address()}?{query}")
    settle(page)


def click(page, selector):
    page.evaluate("selector => document.querySelector(selector).click()", selector)
    settle(page)


def choose(page, title):
    click(page, f'[href="/?{QUERIES[title]}"]')


def each(page, selector, expression):
    return page.evaluate(f"selector => [...document.querySelectorAll(selector)].map(e => {expression})", selector)


def showing(page, selector):
    """The text of each that is not hidden."""
    visible = "e.checkVisibility({visibilityProperty: true}) && e.textContent.normalize('NFKC')"
    return [text for text in each(page, selector, visible) if text is not False]


def box(page, selector):
    return each(page, selector, "e.getBoundingClientRect().toJSON()")[0]


def middle(page, selector):
    found = box(page, selector)
    return found["x"] + found["width"] / 2, found["y"] + found["height"] / 2


def stepped(page):
    """Yields after each press of Next, to the end."""
    while each(page, "#next", "e.ariaDisabled") != ["true"]:
        page.keyboard.press("ArrowRight")
        until(page, "true")
        yield


@pytest.mark.parametrize("size", [PROJECTOR, PHONE], ids=["projector", "phone"])
def test_the_answer_is_on_the_first_screen(page, server, size):
    visit(page, server, "", size)
    assert box(page, "#answer .boxed")["bottom"] < size["height"]
    for example in EXAMPLES if size == PHONE else ():
        choose(page, example.title)
        assert 0 < box(page, "#answer-text :is(p, .display)")["bottom"] < size["height"], example.title
    choose(page, "Steepest descent")
    click(page, "#to-working")
    assert 0 <= box(page, "#solution h2")["top"] < 200


def test_step_0_is_the_problem_alone(page, server):
    visit(page, server, "")
    click(page, "#stepwise")
    for example in EXAMPLES:
        choose(page, example.title)
        assert len(showing(page, "#solution p:not(.continues)")) == 1, example.title
        later = "#answer, #solution :is(h3, li, table, .boxed), figcaption, .found:not([data-iteration='0'])"
        assert not showing(page, later), example.title


@pytest.mark.parametrize("title", ["Pattern search", "A linear program"])
def test_next_skips_nothing(page, server, title):
    visit(page, server, QUERIES[title])
    click(page, "#present")
    click(page, "#stepwise")
    whole = """e.checkVisibility({visibilityProperty: true}) && e.getBoundingClientRect().bottom <= innerHeight + 4
      && e.getBoundingClientRect().top >= document.querySelector("#toolbar").getBoundingClientRect().bottom"""
    lines = "#solution :is(p, .display, tr), .chart"
    screens = [each(page, lines, whole), *(each(page, lines, whole) for _ in stepped(page))]
    assert len(screens) > 5 and all(map(any, zip(*screens, strict=True)))


@pytest.mark.parametrize(
    ("title", "parts", "count"),
    [
        ("KKT conditions", "#solution strong", 4),
        ("Golden section", "#solution .wide:not(.wide + .wide) tbody tr", 4),
        ("Exterior penalty", "#solution tbody tr", 3),
    ],
)
def test_cases_and_rounds_come_one_at_a_time(page, server, title, parts, count):
    visit(page, server, QUERIES[title], PROJECTOR | {"width": 1400})
    click(page, "#present")
    click(page, "#stepwise")
    ends = ".found:not([data-iteration]), figcaption"
    *before, last = [
        (len(showing(page, parts)), len(showing(page, ".found[data-iteration]")), showing(page, ends))
        for _ in stepped(page)
        if showing(page, "h3")[-1:] != ["Answer"] or each(page, "#next", "e.ariaDisabled") == ["true"]
    ]
    assert {shown for shown, _, _ in before} >= set(range(count + 1))
    assert last[2] and not any(end for _, _, end in before)
    if parts.endswith(" tr"):
        # The figure gains one part with each row.
        assert len({drawn - shown for shown, drawn, _ in before}) == 1


def test_the_next_pivot_is_not_given_away(page, server):
    visit(page, server, QUERIES["A linear program"])
    click(page, "#stepwise")
    seen = {showing(page, "h3")[-1]: showing(page, "td mo").count("[") for _ in stepped(page)}
    assert [seen[step] for step in ("The first tableau", "Pivot 1", "Pivot 2")] == [0, 1, 2]


@pytest.mark.parametrize("query", [BOWL, "f=x^4-2x&x0=2&iterations=1"])
def test_dragging_moves_the_path_in_a_still_window(page, server, query):
    def window():
        return each(page, ".plane", "[e.dataset.x, e.dataset.y, e.getBoundingClientRect().toJSON()]")

    visit(page, server, query)
    first, (x, y) = window(), middle(page, "#handle")
    page.mouse.move(x, y)
    page.mouse.down()
    for left in (60, 120):
        page.evaluate("() => { window.before = document.querySelector('#figure').innerHTML }")
        page.mouse.move(x - left, y + 30)
        until(page, "document.querySelector('#figure').innerHTML !== before")
        assert window() == first
    page.mouse.up()
    settle(page)
    assert window() == first and abs(middle(page, "#handle")[0] - (x - 120)) < 25
    assert parse_qs(page.evaluate("() => location.search"))["x0"] != parse_qs(query)["x0"]
    page.mouse.move(*middle(page, ".plane"))
    page.mouse.down()
    page.mouse.up()
    settle(page)
    assert window() == first
    click(page, "#refit")
    assert window() != first


def violations(page):
    if not AXE.exists():
        pytest.skip("axe-core is not installed")
    if not page.evaluate("() => 'axe' in window"):
        page.evaluate(f"() => {{ {AXE.read_text()}\n}}")
    return page.evaluate("""async () => {
      const {violations} = await axe.run(document, {resultTypes: ["violations"], preload: false});
      return violations.map(({id, nodes}) => [id, nodes[0].html.slice(0, 150), nodes[0].failureSummary]);
    }""")


def test_axe_passes_every_tab(page, server):
    # axe is slow, so each browser takes one theme and one screen.
    theme, size = ("dark", PHONE) if isinstance(page, Page) else ("light", PROJECTOR)
    visit(page, server, "", size)
    page.evaluate("theme => { document.documentElement.dataset.theme = theme }", theme)
    for task in each(page, "[data-task]", "e.dataset.task"):
        click(page, f'[data-task="{task}"]')
        assert showing(page, "#answer") and violations(page) == [], task
    choose(page, "Golden section")
    page.evaluate("() => Object.assign(problem.f, {value: '?'}).dispatchEvent(new Event('input', {bubbles: true}))")
    settle(page)
    assert showing(page, "#fault") and violations(page) == []
    choose(page, "Golden section")
    click(page, "#present")
    click(page, "#stepwise")
    assert violations(page) == []


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    solve("x^2+3y^2", "6,3", iterations=1, notation="column").save(folder / "solution.html")
    (folder / "set.toml").write_text('title = "Week 1"\n[[problem]]\nf = "x^2+3y^2"\nx0 = "6,3"\niterations = 1\n')
    for part in ("form", "practice"):
        assert main(["key", str(folder / "set.toml"), "--part", part, "-o", str(folder / f"{part}.html")]) == 0
    return folder


@pytest.mark.parametrize("name", ["page", "solution", "form", "practice"])
def test_maths_is_set_in_our_font_and_axe_passes(page, server, files, name):
    if name == "page":
        visit(page, server, BOWL, PHONE)
    else:
        page.set_viewport_size(PHONE)
        page.goto((files / f"{name}.html").as_uri())
    until(page, "[...document.fonts].some(font => font.status === 'loaded')")
    assert violations(page) == []
    # Only a font with a MATH table can stretch a bracket.
    tall = '<math id="probe"><mrow><mo>(</mo><mspace height="50px" depth="50px"/></mrow></math>'
    page.evaluate("html => document.body.insertAdjacentHTML('beforeend', html)", tall)
    assert box(page, "#probe mo")["height"] > 85
    assert all(
        family.startswith('"Stepsolver Math"') for family in each(page, "svg text", "getComputedStyle(e).fontFamily")
    )
