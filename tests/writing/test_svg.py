"""Our own drawing of a chart, and what each drawer makes of regions, markers and bars."""

import math
import re
import subprocess
import sys
from xml.etree import ElementTree

import numpy
import pytest

from stepsolver import search, solve
from stepsolver.writing.figures import composing, drawing, ticks
from stepsolver.writing.figures.chart import Chart, Mark, Marker
from stepsolver.writing.figures.labels import Labeller
from stepsolver.writing.figures.lettering import lettered
from stepsolver.writing.figures.sampling import Surface, feasible_region
from stepsolver.writing.figures.svg import to_svg
from stepsolver.writing.pages.environment import environment

from ..support import compile_latex, pdf_text
from .test_documents import solution


def chart_of(report):
    return report._source.chart(report._options)


def objective(f):
    return solve(f, (1, 1), iterations=0)._run.problem.objective


def test_the_frame_maps_the_page_back_to_the_plane():
    svg = ElementTree.fromstring(to_svg(chart_of(solution("notes")), 'The "path"'))
    frame = svg.find("{*}rect[@class='plane']").attrib
    left, right, low, high = map(float, f"{frame['data-x']} {frame['data-y']}".split())
    dots = re.findall(r"M(\S+) (\S+?)h", svg.find(".//{*}path[@stroke-linecap='round']").get("d"))
    shares = (numpy.array(dots, float) - [float(frame[k]) for k in "xy"]) / [
        float(frame[k]) for k in ("width", "height")
    ]
    points = shares * (right - left, low - high) + (left, high)
    assert points[:3] == pytest.approx(numpy.array([(0, 0), (-1, 1), (-0.8, 1.2)]), abs=1e-3)
    assert svg.get("aria-label") == 'The "path"'


@pytest.mark.parametrize("name", ["5.10", "bfgs", "domain", "diverges", "curve", "still", "huge", "tiny"])
def test_all_text_lies_inside_the_picture(name):
    svg = ElementTree.fromstring(to_svg(chart_of(solution(name))))
    wide, tall = map(float, svg.get("viewBox").split()[2:])
    texts = svg.findall("{*}text")
    assert len(texts) > 8 and "\\" not in "".join(svg.itertext())
    assert all(0 < float(text.get("x")) < wide and 0 < float(text.get("y")) < tall for text in texts)


@pytest.mark.parametrize(
    ("tex", "shown"),
    [
        ("X_{12}", "𝑋↓12"),
        (r"\mathbf{x}^{(k)}", "𝐱↑(𝑘)"),
        (r"\lVert \nabla f(X_k) \rVert", "‖∇𝑓(𝑋↓𝑘↑)‖"),
        (r"-2 \times 10^{-3}", "−2 × 10↑−3"),
        (r"\theta h_{\text{max}}", "𝜃ℎ↓max"),
        (r"\left(\frac{1 + a}{2}, 3\right)", "((1 + 𝑎)/2, 3)"),
        ("g < 0", "𝑔 &lt; 0"),
    ],
)
def test_lettering(tex, shown):
    text = re.sub(r'<tspan dy="(-?)[^>]*>', lambda match: "↑" if match[1] else "↓", lettered(tex, 10))
    assert text.replace("</tspan>", "") == shown


def test_ticks():
    def labels(scale):
        return [text for _, text in scale.ticks], scale.power

    assert labels(ticks.linear(-0.7, 1.2, 5)) == (["-0.5", "0.0", "0.5", "1.0"], 0)
    assert labels(ticks.linear(1e20, 6.5e20, 4)) == (["2", "4", "6"], 20)
    assert labels(ticks.linear(-0.1, 2.1, 8, whole=True)) == (["0", "1", "2"], 0)
    assert labels(ticks.logarithmic(0.05, 300, 5)) == (["10^{-1}", "10^{0}", "10^{1}", "10^{2}"], 0)


def test_a_pdf_needs_no_matplotlib():
    script = "import sys, stepsolver; stepsolver.solve('x^2+3y^2', (6, 3)).render('pdf'); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "contourpy" in modules and "matplotlib" not in modules


def test_every_drawer_takes_regions_markers_and_bars(tmp_path):
    ring = [objective("x^2+y^2-4"), objective("1-x^2-y^2")]
    window, shape = composing.window_round([(-2, -2), (2, 2)])
    region = feasible_region(window, ring)
    x, y = numpy.array(region[0]).T
    assert abs(x @ numpy.roll(y, 1) - y @ numpy.roll(x, 1)) / 2 == pytest.approx(3 * math.pi, rel=0.01)
    edges = tuple(curve for g in ring for curve in Surface(g, window).contours([0])[0])
    marks = tuple(Mark((k / 2 - 2, 2.5), marker) for k, marker in enumerate(Marker))
    plain = composing.contour_panel(objective("x y"), window, shape, [], Labeller(window, shape, [], edges))
    graph = chart_of(search("x^2-2x", interval="0,3")).panels[0]
    barred = graph.with_bars([(0.5, 2, "77"), (0.5, 1.5, "88")])
    assert barred.floor == pytest.approx(graph.y_range[0]) and all(y < barred.floor for (_, y), _ in barred.bars)

    def in_matplotlib(chart):
        return drawing.image(drawing.draw(chart), "png", dpi=30)

    def in_pgfplots(chart):
        return environment(None).get_template("formats/pgfplots.j2").module.picture(chart, 5)

    panels = [plain, plain._replace(feasible=region), plain._replace(boundaries=edges), plain._replace(marks=marks)]
    charts = [
        Chart("contours", (panel,)) for panel in (*panels, barred, barred._replace(bars=barred.bars[::-1][:1] * 2))
    ]
    for drawer in (to_svg, in_matplotlib, in_pgfplots):
        assert len(set(map(drawer, charts))) == len(charts)
    pictures = "\n\n".join(map(in_pgfplots, charts[1:5]))
    source = rf"\documentclass{{article}}\usepackage{{pgfplots}}\begin{{document}}{pictures}\end{{document}}"
    assert "88" in pdf_text(compile_latex(source, tmp_path))
