"""Do a job: solve what is in the form, and set it for the page or export it."""

import json
import re
import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..classroom.api import check
from ..errors import StepsolverError, StepsolverWarning
from ..numbers.number import precision
from ..options import OUTPUT
from ..reading.problem import read_problem
from ..reading.settings import read_options
from ..tasks import TASKS
from ..tasks.report import Report
from ..writing.blocks import Bold, Display, Maths, Paragraph, Section
from ..writing.figures.chart import Chart, Panel
from ..writing.figures.svg import to_svg
from ..writing.formats.converted import in_words
from ..writing.formats.page import PageMarkup
from ..writing.formats.settings import FORMATS_USING
from ..writing.maths.chain import read_chains
from ..writing.pages.environment import environment
from ..writing.pages.tables import Table
from ..writing.pages.wording import problem_names, write
from .form import CHECK, FLAG, Entry, Form, command, read_entry
from .jobs import EXPORTS, Job, Reply, failure
from .messages import in_parts, in_plain_words

# In ems: the line under the formula's field.
_READING_ROOM = 22
# In ems: what the frame round the answer takes from a line.
_ANSWER_MARGIN = 2
# In points: the narrowest that leaves room for the labels, so that they can be read from the back of a hall.
_PANEL_WIDTH = 275


def answer(job: Job) -> Reply:
    entry = None
    try:
        entry = read_entry(job.query)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", StepsolverWarning)
            report = _report(entry)
        if job.format:
            return Reply(_exported(report, entry, job.format), media_type=EXPORTS[job.format])
        notes = [str(warning.message) for warning in caught if warning.category is StepsolverWarning]
        return Reply(json.dumps(_shown(report, entry, job, notes)).encode())
    except StepsolverError as error:
        fault = _fault(error, entry) | ({"parts": in_parts(str(error), entry.form)} if entry else {})
        refusal = {"fault": fault, "reading": _reading_alone(entry) if entry else ""}
        return Reply(json.dumps(refusal).encode(), 422)
    except MemoryError:
        return failure("The problem is too large for the memory available.", 422)


def _report(entry: Entry) -> Report:
    if entry.form.task != CHECK:
        task = TASKS[entry.form.task]
        return task.work(task.read(entry.f, entry.posing))
    if not entry.work:
        raise StepsolverError("There is nothing to mark yet. Paste it into --work, one quantity a line.")
    # As a list, so that it is never taken for a path.
    return check(entry.f, work=entry.work.splitlines(), **entry.posing)


def _document_options(entry: Entry) -> dict[str, Any]:
    return {name: value for name, value in entry.options.items() if name in OUTPUT}


def _exported(report: Report, entry: Entry, format: str) -> bytes:
    """The form holds the options of all the formats at once, and each takes its own."""
    users = FORMATS_USING | {"plot": ("latex", "pdf", "docx")}
    options = {name: value for name, value in _document_options(entry).items() if format in users.get(name, (format,))}
    if format == "latex" and "standalone" not in options:
        options.pop("paper", None)
    if "no_plot" in options:
        options.pop("plot", None)
    return report._render(format, None, options)[1].document


def _shown(report: Report, entry: Entry, job: Job, notes: list[str]) -> dict[str, Any]:
    with precision():
        options = replace(read_options(_document_options(entry), OUTPUT, report._options), window=job.window)
        figure = False if options.no_plot else options.plot or None
        sections = list(report._source.sections(environment(None), options, figure))
        charts = [block for section in sections for block in section.blocks if isinstance(block, Chart)]
        text = [_without_figure(section, entry.form) for section in sections]
        beside = any(len(chart.panels) == 1 for chart in charts)
        room, stages = job.beside if beside else job.room, _stages(sections, entry.form)
        markup = PageMarkup(room)
        # How many coordinates a click on the figure gives to the start point.
        picks = {"contours": 2, "curve": 1}.get(charts[0].kind, 0) if charts and entry.form.task == "solve" else 0
        cautions = list(dict.fromkeys(filter(None, [*notes, report._warning])))
        return {
            "title": in_words(sections[0].title),
            "reading": _reading(sections),
            "answer": _answer_alone(text, PageMarkup(room - _ANSWER_MARGIN)),
            "solution": markup.body(text),
            "figure": "".join(_figure(chart, markup, stages) for chart in charts),
            "beside": beside,
            "picks": picks,
            **(_plane(charts[0].panels[0]) if picks else {}),
            "warnings": cautions,
            "notices": [in_parts(caution, entry.form) for caution in cautions],
            "command": command(entry, options.given),
        }


def _without_figure(section: Section, form: Form) -> Section:
    blocks = [block for block in section.blocks if not isinstance(block, Chart)]
    # Marked work quotes the user's own lines, which must stay as they are.
    return section._replace(blocks=tuple(blocks if form.task == CHECK else [_reworded(b, form) for b in blocks]))


def _reworded(block: Any, form: Form) -> Any:
    """The working, too, may advise an option or another command."""
    if not isinstance(block, Paragraph):
        return block
    return block._replace(spans=tuple(in_plain_words(s, form) if type(s) is str else s for s in block.spans))


def _answer_alone(sections: Sequence[Section], markup: PageMarkup) -> str:
    """Without its heading. That of marked work is the score, and a page that stops at the formulas has none."""
    blocks: Sequence[Any] = ()
    if sections[-1].title == ("Answer",):
        blocks = sections[-1].blocks
    elif sections[0].title == ("Marked work",):
        blocks = [b for b in sections[0].blocks if isinstance(b, Paragraph) and isinstance(b.spans[0], Bold)]
    return markup.body([Section(0, (), tuple(blocks))]) if blocks else ""


def _stages(sections: Sequence[Section], form: Form) -> int:
    """How many iterations, pivots or rounds the figure can reveal in turn. Rounds are the rows of the last table."""
    tables = [block for section in sections for block in section.blocks if isinstance(block, Table)]
    if form.task in ("search", "penalty") and tables:
        return len(tables[-1].columns[0].cells)
    return sum(section.fold for section in sections)


def _plane(panel: Panel) -> dict[str, Any]:
    return {"window": [*panel.x_range, *panel.y_range, panel.shape], "start": panel.points[0]}


def _figure(chart: Chart, markup: PageMarkup, stages: int) -> str:
    picture = to_svg(chart, in_words(chart.caption), stages, _PANEL_WIDTH)
    return f'<figure class="{chart.kind}">{picture}<figcaption>{markup.spans(chart.caption)}</figcaption></figure>'


def _formulas(sections: Sequence[Section]) -> Iterable[Display]:
    for block in sections[0].blocks:
        if isinstance(block, Display):
            yield block
        elif isinstance(block, Paragraph):
            yield from (Display(read_chains(span)) for span in block.spans if isinstance(span, Maths))


def _reading(sections: Sequence[Section]) -> str:
    """The function as it was read, which is the first equation of every document."""
    chain = next((display.chains[0] for display in _formulas(sections) if display.chains[0].links), None)
    if chain is None:
        return ""
    markup = PageMarkup(_READING_ROOM)
    return markup.joined(list(markup.display(Display((chain._replace(ending=""),)), 0)))


def _reading_alone(entry: Entry) -> str:
    """The same where the fault lies elsewhere, since a misread formula is often its cause."""
    bearing = ("vars", "let", "keep", "matrix", "linear", "constant")
    with suppress(StepsolverError), precision(), warnings.catch_warnings(action="ignore"):
        options = read_options({name: entry.options.get(name) for name in bearing}, bearing)
        problem = read_problem(entry.f, options, None)
        names = problem_names(problem, problem.options)
        return _reading(write(environment(None), "shared/reading.j2", names, problem.digits))
    return ""


def _fault(error: StepsolverError, entry: Entry | None) -> dict[str, Any]:
    """The message, with the field that it is about and the place in that field, as far as those are known."""
    # A reader may have put words of its own before those of the grammar.
    inner, message = error.__context__, str(error)
    place = error._place or (inner._place if isinstance(inner, StepsolverError) else None)
    if entry is None:
        return {"message": message}
    typed = {"f": entry.f or "", **entry.options, "work": entry.work}
    texts = {name: value if isinstance(value, str) else "\n".join(value) for name, value in typed.items()}
    named = [name for word in FLAG.findall(message) if (name := word.replace("-", "_")) in (*entry.form.specs, "work")]
    if place and place.cause in message:
        # The grammar's own messages may name an option as a remedy.
        suspects = texts if error._place or not named else named[:1]
        holders = [name for name in suspects if texts.get(name, "").count(place.text) == 1]
        holders = [name for name in holders if texts[name].strip() == place.text.strip()] or holders
        if len(holders) == 1:
            text = texts[holders[0]]
            at = text.index(place.text) + place.position
            return {"message": message.partition("\n")[0], "field": holders[0], "before": text[:at], "after": text[at:]}
    if re.match(r"[Ll]ine \d", message) and entry.work:
        return {"message": message, "field": "work"}
    about_f = message.startswith(("The formula", "No function", "The field", "A field"))
    return {"message": message, "field": "f" if about_f else next(iter(named), None)}
