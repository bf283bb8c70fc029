"""A long PDF is set in volumes. Read by another library than the one that binds it, it is one document."""

import io
import re
import sys
import zipfile
from collections import Counter

import pytest
from pypdf import PdfReader

from stepsolver import StepsolverError, generate, key
from stepsolver.writing.formats import docx, pdf, typesetting

from ..support import SAMPLES


@pytest.fixture
def small_volumes(monkeypatch):
    monkeypatch.setattr(pdf, "_VOLUME", 15_000)


def tags(element):
    yield element
    children = element.get("/K", [])
    for child in (own.get_object() for own in (children if isinstance(children, list) else [children])):
        if isinstance(child, dict) and "/S" in child:
            assert child.raw_get("/P").idnum == element.indirect_reference.idnum
            yield from tags(child)


def all_tags(reader):
    (document,) = reader.root_object["/StructTreeRoot"]["/K"]
    return list(tags(document.get_object()))


def leaves(tree, name):
    """The pairs of a number tree or a name tree."""
    own = [entry.get_object() for entry in tree.get(name, [])]
    below = [pair for kid in tree.get("/Kids", []) for pair in leaves(kid.get_object(), name)]
    return [*zip(own[::2], own[1::2], strict=True), *below]


def titles(outline):
    return [titles(item) if isinstance(item, list) else item.title for item in outline]


@pytest.mark.parametrize("options", [{"count": 6}, {"roster": SAMPLES / "roster.csv"}], ids=str)
def test_it_has_the_tags_and_bookmarks_of_a_document_set_whole(options, monkeypatch):
    report = key(generate(seed=1, iterations=2, **options))
    whole = PdfReader(io.BytesIO(report.render("pdf")))
    monkeypatch.setattr(pdf, "_VOLUME", 15_000)
    data = report.render("pdf")
    bound = PdfReader(io.BytesIO(data))
    assert data == report.render("pdf") and b"/ObjStm" in data

    numbers = [str(number) for number in range(1, len(bound.pages) + 1)]
    assert [page.extract_text().split()[-1] for page in bound.pages] == numbers == bound.page_labels
    assert titles(bound.outline) == titles(whole.outline)
    problems = [item for item in bound.outline[-1] if not isinstance(item, list)]
    assert problems[-1].title in bound.pages[bound.get_destination_page_number(problems[-1])].extract_text()

    found = all_tags(bound)
    assert [(tag["/S"], tag.get("/Alt")) for tag in found] == [(tag["/S"], tag.get("/Alt")) for tag in all_tags(whole)]
    root = bound.root_object["/StructTreeRoot"]
    parents = dict(leaves(root["/ParentTree"], "/Nums"))
    for page in bound.pages:
        owners = [tag.get_object() for tag in parents[page["/StructParents"]]]
        assert len(owners) == len(re.findall(rb"/MCID \d", page.get_contents().get_data()))
        assert page.indirect_reference.idnum in {tag.raw_get("/Pg").idnum for tag in owners if "/Pg" in tag}
    names = Counter(str(tag["/ID"]) for tag in found if "/ID" in tag)
    assert set(names.values()) == {1} and set(names) == {str(name) for name, _ in leaves(root["/IDTree"], "/Names")}
    attributes = [own for tag in found for own in tag.get("/A", []) if isinstance(own, dict)]
    assert set(names) >= {str(name) for own in attributes for name in own.get("/Headers", [])} != set()


def test_a_page_of_ones_own_is_not_repeated(small_volumes, tmp_path):
    (tmp_path / "formats").mkdir()
    (tmp_path / "formats/pdf.j2").write_text("{% macro page(body, title) %}Our letterhead\n\n{{ body }}{% endmacro %}")
    reader = PdfReader(io.BytesIO(key(generate(4, seed=1)).render("pdf", templates=tmp_path)))
    assert "".join(page.extract_text() for page in reader.pages).count("Our letterhead") == 1


def test_without_the_binder_it_is_set_whole(monkeypatch):
    report = key(generate(4, seed=1, iterations=2))
    whole = report.render("pdf")
    monkeypatch.setattr(pdf, "_VOLUME", 15_000)
    monkeypatch.setitem(sys.modules, "pikepdf", None)
    pages = [
        [page.extract_text() for page in PdfReader(io.BytesIO(data)).pages] for data in (whole, report.render("pdf"))
    ]
    assert pages[0] == pages[1]


def test_a_volume_that_fails_gives_one_message_and_no_file(small_volumes, monkeypatch, tmp_path):
    monkeypatch.setattr(typesetting, "_IN_A_PROCESS", "raise RuntimeError('no room')")
    with pytest.raises(StepsolverError, match="could not set the document: no room"):
        key(generate(6, seed=1)).save(tmp_path / "key.pdf")
    assert not list(tmp_path.iterdir())


def test_progress_is_reported_while_volumes_are_set(small_volumes):
    stages = []
    key(generate(6, seed=1), progress=lambda *stage: stages.append(stage)).render("pdf")
    assert ("Working problem", 6, 6) in stages and stages[-1][0] == "Typesetting part"


def test_word_gets_each_problems_own_figure_from_the_batches(monkeypatch):
    def pictures():
        with zipfile.ZipFile(io.BytesIO(key(generate(5, seed=1)).render("docx"))) as file:
            used = re.findall(r'r:embed="(\w+)"', file.read("word/document.xml").decode())
            return [file.read(f"word/media/{name}.png") for name in used]

    at_once = pictures()
    monkeypatch.setattr(docx, "_FIGURES_AT_ONCE", 2)
    assert pictures() == at_once and len(set(at_once)) == 5
