"""The page in Chromium, used as a lecturer would."""

import io
import re
import unicodedata
import zipfile
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from stepsolver import solve
from stepsolver.web.examples import EXAMPLES

from ..support import NOTES_A
from .running import HEAVY, chromium, settled

BOWL = {"f": "x^2+3y^2", "x0": "6,3", "iterations": "2"}
# Every step fits, so no press is spent on scrolling.
TALL = {"width": 1366, "height": 1500}
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def page(browser, server):
    context = browser.new_context(viewport={"width": 1366, "height": 768}, reduced_motion="reduce")
    context.grant_permissions(["clipboard-read", "clipboard-write"])
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: "422" in message.text or faults.append(message.text))
    page.on("request", lambda request: server.address() in request.url or faults.append(request.url))
    yield page
    context.close()
    assert not faults


def visit(page, server, **problem):
    page.goto(server.address(**problem))
    settled(page)


def text(page, selector="#solution"):
    return "".join(unicodedata.normalize("NFKC", settled(page).text_content(selector)).split())


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_it_opens_on_the_readmes_problem(page, server):
    visit(page, server)
    assert page.get_by_label("Function", exact=True).input_value() == NOTES_A
    assert text(page, "#reading") == "f(x1,x2)=x1−x2+2x12+2x1x2+x22"
    assert "(−0.8,1.2)" in text(page) and page.locator("figure svg").is_visible()


def test_typing_the_address_and_the_back_button(page, server):
    visit(page, server, **BOWL)
    assert "∇f=(∂f∂x,∂f∂y)=(2x,6y)" in text(page)
    figure = page.inner_html("#figure")
    page.focus("[name=f]")
    page.keyboard.press("End")
    page.keyboard.type(" + x y")
    assert "(2x+y,6y+x)" in text(page) and page.inner_html("#figure") != figure
    page.get_by_label("Method").select_option("newton")
    assert "Newton" in text(page)
    page.reload()
    assert "Newton" in text(page) and page.input_value("[name=f]") == "x^2+3y^2 + x y"
    page.go_back()
    expect(page.locator("#solution h2")).to_have_text("Steepest descent")
    assert page.input_value("[name=method]") == ""
    page.go_back()
    expect(page.locator("[name=f]")).to_have_value(BOWL["f"])
    assert "(2x,6y)" in text(page)


def test_a_fault_is_marked_in_place(page, server):
    visit(page, server, **BOWL)
    page.fill("[name=f]", "x^2 + ?y")
    assert text(page, "#mirror mark") == "?" and "no meaning" in page.get_by_role("alert").inner_text()
    assert page.get_by_role("button", name="Download PDF").is_disabled()
    page.fill("[name=f]", "x^2 + a y^2")
    assert text(page, "#reading") == "f(a,x,y)=x2+ay2"
    page.get_by_role("alert").get_by_text("Values of letters").click()
    page.keyboard.type("a = 5")
    assert "(2x,10y)" in text(page) and page.locator("#fault").is_hidden()


def test_an_address_with_an_unknown_option_is_refused(page, server):
    visit(page, server, **BOWL, metod="cg")
    assert "Did you mean 'method'?" in page.inner_text("#fault") and not text(page)


def test_a_click_sets_the_start_point(page, server):
    visit(page, server, **BOWL)

    def tick(label, anchor):
        box = page.locator(f"figure svg > text{anchor}", has_text=re.compile(f"^{label}$")).last.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    page.mouse.click(tick("4", ":not([text-anchor])")[0], tick("2", "[text-anchor]")[1])
    assert page.input_value("[name=x0]") == "4, 2" and "X0=(4,2)" in text(page) and "x0=4,+2" in page.url


def test_iterations_are_revealed_by_keyboard(page, server):
    page.set_viewport_size(TALL)
    visit(page, server, **BOWL)

    def showing():
        labels = page.locator(".found text:visible").all_text_contents()
        return page.locator("h3:visible").all_inner_texts(), [unicodedata.normalize("NFKC", x) for x in labels]

    for _ in range(60):
        page.keyboard.press("Tab")
        if page.locator("#stepwise:focus").count():
            break
    page.keyboard.press("Enter")
    assert showing() == ([], ["X0"])
    page.keyboard.press("ArrowRight")
    assert showing() == ([], ["X0"]) and page.get_by_text("The gradient is").is_visible()
    page.keyboard.press("ArrowRight")
    assert showing() == (["Iteration 1"], ["X0", "X1"])
    for key in ("PageDown", "PageDown", "ArrowLeft"):
        page.keyboard.press(key)
    assert showing() == (["Iteration 1", "Iteration 2"], ["X0", "X1", "X2"])
    page.keyboard.press("Enter")
    assert showing()[0][-1] == "Answer"


def test_pivots_are_revealed_one_at_a_time(page, server):
    page.set_viewport_size(TALL)
    visit(page, server, task="simplex", f="max 3x + 5y s.t. x <= 4, 2y <= 12, 3x + 2y <= 18, x, y >= 0")
    page.locator("#stepwise").click()
    seen = []
    for _ in range(4):
        page.keyboard.press("ArrowRight")
        moves = page.locator(".found[data-iteration]:not(.veiled)").count()
        seen.append((page.locator("h3:visible").last.inner_text(), page.locator("table:visible").count(), moves))
    assert seen == [("Standard form", 0, 1), ("The first tableau", 1, 1), ("Pivot 1", 2, 2), ("Pivot 2", 3, 3)]


def test_a_shorter_working_does_not_bring_the_answer_out(page, server):
    page.set_viewport_size(TALL)
    visit(page, server, **BOWL)
    for name in ("Step by step", *["Next"] * 4):
        press(page, name)
    page.fill("[name=iterations]", "1")
    assert settled(page).locator("h3:visible").all_inner_texts() == ["Iteration 1", "Summary"]


def test_copies_and_downloads(page, server):
    visit(page, server, **BOWL)
    copies = {name: solve(**BOWL).render(name.lower()) for name in ("LaTeX", "Markdown")}
    for name, expected in (copies | {"command": "stepsolve 'x^2+3y^2' --x0 6,3 --iterations 2"}).items():
        press(page, f"Copy {name}")
        expect(page.locator("#status")).to_contain_text(name if name in copies else expected)
        assert page.evaluate("navigator.clipboard.readText()") == expected

    def downloaded(name, extension):
        with page.expect_download() as download:
            press(page, f"Download {name}")
        assert download.value.suggested_filename.endswith(extension)
        return io.BytesIO(download.value.path().read_bytes())

    assert "Iteration 2" in "".join(sheet.extract_text() for sheet in PdfReader(downloaded("PDF", ".pdf")).pages)
    assert b"Iteration 2" in zipfile.ZipFile(downloaded("Word", ".docx")).read("word/document.xml")


def test_ones_own_function_goes_along_to_another_task(page, server):
    visit(page, server, **BOWL)
    page.get_by_role("link", name="Gradient", exact=True).click()
    assert "(12,18)" in text(page)
    page.get_by_role("link", name="Descent", exact=True).click()
    assert page.input_value("[name=iterations]") == "2"


def switch(page, tab):
    """The problem that the tab then has."""
    page.get_by_role("link", name=tab, exact=True).click()
    return dict(parse_qsl(urlsplit(settled(page).url).query))


def test_every_tab_keeps_the_whole_problem(page, server):
    problem = {"f": "-x^2-a y^2", "x0": "6,3", "iterations": "2", "method": "cg", "maximize": "true", "let": "a=3"}
    visit(page, server, **problem)
    assert switch(page, "Mark work") == problem | {"task": "check"}
    page.get_by_label("Hand work").fill(work := "X1 = (108/31, -24/31)\nX2 = (0, 0)")
    assert "Score:4outof4" in text(page, "#answer")
    switch(page, "Extrema")
    page.get_by_label("Subject to").fill("x + y >= 1")
    for tab in page.locator("[data-task]").all_inner_texts():
        assert switch(page, tab)["f"] == problem["f"]
    assert page.get_by_label("Hand work").input_value() == work
    assert switch(page, "Penalty")["subject_to"] == "x + y >= 1"
    assert switch(page, "Descent") == problem and "kept for the others: Subject to" in page.inner_text("#status")


def test_only_an_example_that_was_not_chosen_gives_way(page, server):
    visit(page, server)
    switch(page, "Simplex")
    assert page.input_value("[name=f]") == "max 3x1 + 5x2"
    page.get_by_role("link", name="A narrow valley").click()
    assert switch(page, "Mark work") == {"task": "check", "f": "x^2 + 10y^2", "x0": "10,1", "iterations": "6"}


def test_the_placeholder_has_a_path_from_the_opening_point(page, server):
    visit(page, server)
    page.fill("[name=f]", page.get_attribute("[name=f]", "placeholder"))
    assert "Iteration2" in text(page)


def test_a_finger_drags_the_start_point(browser, server):
    with browser.new_context(
        viewport={"width": 390, "height": 844}, has_touch=True, reduced_motion="reduce"
    ) as context:
        page = context.new_page()
        visit(page, server, **BOWL)
        page.locator("#figure").scroll_into_view_if_needed()
        session, handle, plane = (
            context.new_cdp_session(page),
            page.locator("#handle").bounding_box(),
            page.locator(".plane"),
        )
        before = plane.bounding_box(), plane.get_attribute("data-x")
        for kind, moved in (("touchStart", 0), ("touchMove", 40), ("touchMove", 80)):
            point = {"x": handle["x"] + 22 - moved, "y": handle["y"] + 22 + moved}
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
        page.wait_for_function(
            "top => document.querySelector('#handle').getBoundingClientRect().top > top", arg=handle["y"] + 60
        )
        assert (plane.bounding_box(), plane.get_attribute("data-x")) == before
        session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        expect(page).to_have_url(re.compile(r"x0=3(\.5)?,"))


def test_marking_keeps_pasted_text_as_text(page, server):
    visit(page, server, **BOWL)
    page.get_by_role("link", name="Mark work").click()
    page.get_by_label("Hand work").fill("grad f(X0) = (12, 18)\nS0 = (12, 18)")
    verdicts = settled(page).locator("#solution tbody tr").all_inner_texts()
    assert page.locator("tr.correct").count() == page.locator("tr.slip").count() == 1
    assert "correct" in verdicts[0] and "slip" in verdicts[1]
    for name in ("work", "x0", "f"):
        page.fill(f"[name={name}]", "X1 = <u>1</u>\nS0 = (12, 18)" if name == "work" else "<u>1</u>")
        assert "<" in text(page, "body") and not page.locator("u").count()


def test_a_heavy_formula_is_replaced_by_the_next(page, server):
    with page.expect_request("**/work"):
        page.goto(server.address(**HEAVY))
    with page.expect_event("requestfailed"):
        page.fill("[name=iterations]", "1")
    assert "Carryout1iteration" in text(page)


@pytest.mark.parametrize(("width", "presenting"), [(360, False), (900, False), (1366, False), (1024, True)])
def test_every_example_fits(page, server, width, presenting):
    page.set_viewport_size({"width": width, "height": 768})
    visit(page, server)
    if presenting:
        press(page, "Present")
    for example in EXAMPLES:
        page.get_by_role("link", name=example.title, exact=True, include_hidden=True).dispatch_event("click")
        assert text(page) and page.locator("#fault").is_hidden(), example.title
        spilling = "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.textContent.slice(0, 60))"
        assert not page.locator("html, aside, #solution, #solution .display").evaluate_all(spilling), example.title
        assert width < 500 or not page.locator(".wide").evaluate_all(spilling), example.title


def test_light_and_dark(page, server):
    def brightness():
        return int(re.search(r"\d+", page.evaluate("getComputedStyle(document.body).backgroundColor"))[0])

    page.emulate_media(color_scheme="dark")
    visit(page, server)
    assert brightness() < 50
    press(page, "Switch between light and dark")
    page.reload()
    assert brightness() > 200
