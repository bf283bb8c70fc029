"""Bind the volumes of a long PDF into one file, with their tags, bookmarks and page labels."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pikepdf


def page_count(path: Path) -> int:
    with pikepdf.open(path) as pdf:
        return len(pdf.pages)


def bind(volumes: Sequence[tuple[Path, bool]], target: Path) -> None:
    """Each volume comes with whether its headings belong under the last top heading of the one before."""
    (first, _), *rest = volumes
    with pikepdf.open(first) as whole:
        for number, (path, continues) in enumerate(rest, 2):
            with pikepdf.open(path) as part:
                _keep_apart(part, f"V{number}", int(whole.Root.StructTreeRoot.ParentTreeNextKey))
                _add(whole, part, continues)
        whole.save(target, deterministic_id=True, object_stream_mode=pikepdf.ObjectStreamMode.generate)


def _keep_apart(part: Any, prefix: str, first_key: int) -> None:
    """Each volume counts its tags from 0, and names the headers of its tables in the same way."""
    for page in part.pages:
        page.StructParents = first_key + page.StructParents
    elements = (x for x in part.objects if isinstance(x, pikepdf.Dictionary) and x.get("/S") in ("/TH", "/TD"))
    for element in elements:
        if "/ID" in element:
            element.ID = prefix + str(element.ID)
        attributes: Any = element.get("/A", [])
        for own in attributes if isinstance(attributes, pikepdf.Array | list) else [attributes]:
            if "/Headers" in own:
                own.Headers = [prefix + str(name) for name in own.Headers]


def _add(whole: Any, part: Any, continues: bool) -> None:
    start = len(whole.pages)
    whole.pages.extend(part.pages)
    # The pages have been copied, so what refers to one now refers to its copy.
    copied = whole.copy_foreign(part.Root)
    _add_tags(whole, copied.StructTreeRoot)
    if "/PageLabels" in whole.Root and "/PageLabels" in copied:
        labels = pikepdf.NumberTree(whole.Root.PageLabels)
        for place, label in pikepdf.NumberTree(copied.PageLabels).items():
            labels[start + place] = label
    if "/Outlines" in whole.Root and "/Outlines" in copied:
        _add_bookmarks(whole.Root.Outlines.Last if continues else whole.Root.Outlines, copied.Outlines)


def _add_tags(whole: Any, added: Any) -> None:
    root = whole.Root.StructTreeRoot
    document, first_key = root.K[0], int(root.ParentTreeNextKey)
    for element in added.K[0].K:
        element.P = document
        document.K.append(element)
    parents = pikepdf.NumberTree(root.ParentTree)
    for key, value in pikepdf.NumberTree(added.ParentTree).items():
        parents[first_key + key] = value
    root.ParentTreeNextKey = first_key + int(added.ParentTreeNextKey)
    if "/IDTree" in added:
        root.IDTree = root.get("/IDTree") or pikepdf.NameTree.new(whole).obj
        named = pikepdf.NameTree(root.IDTree)
        for element in pikepdf.NameTree(added.IDTree).values():
            named[str(element.ID)] = element


def _add_bookmarks(parent: Any, added: Any) -> None:
    item = added.First
    while item is not None:
        item.Parent, item = parent, item.get("/Next")
    if "/Last" in parent:
        parent.Last.Next, added.First.Prev = added.First, parent.Last
    else:
        parent.First = added.First
    # The count of a closed bookmark is negative.
    parent.Last, parent.Count = added.Last, parent.get("/Count", 0) + added.Count * (-1 if "/Title" in parent else 1)
