"""Files of a class, and the platforms' rules for a file of grades."""

import csv
import io
import zipfile

SHARED = '[[problem]]\nf = "x1^2+3x2^2"\nx0 = "6, 3"\niterations = 1\nmarks = 10\n'
RIGHT, WRONG = "t0 = 13/62\nX1 = (108/31, -24/31)", "t0 = 13/62\nX1 = (264/31, 210/31)"


def zipped(folder, files, name="all.zip", compression=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(folder / name, "w", compression) as archive:
        for member, data in files.items():
            archive.writestr(member, data)
    return folder / name


def shared(folder, roster=None, text=SHARED):
    (folder / "shared.toml").write_text(text)
    if roster:
        (folder / "roster.csv").write_text(roster, "utf-8")
    return folder / "shared.toml"


def scores(report):
    return {student["id"]: student["score"] for student in report.to_dict()["students"]}


def reasons(report):
    return {s["id"]: [query["reason"] for query in s["review"]] for s in report.to_dict()["students"]}


def rows(path):
    return list(csv.reader(io.StringIO(path.read_text("utf-8-sig"))))


def records(path):
    return list(csv.DictReader(io.StringIO(path.read_text("utf-8-sig"))))


def imported(held, path):
    """A platform's grades after it imports the file. An empty cell erases one, except in Moodle's worksheet."""
    header, after = rows(path)[0], dict(held)
    if "Identifier" in header:
        return after | {row["Identifier"]: row["Grade"] for row in records(path) if row["Grade"]}
    if "Section" in header:
        assert header[-5:-1] == ["ID", "SIS User ID", "SIS Login ID", "Section"]
        assert header[:-5] in (["Student"], ["LastName", "FirstName"])
        return after | {row["ID"]: row[header[-1]] for row in records(path) if row["ID"]}
    return after | {row["id"]: row["score"] for row in records(path)}
