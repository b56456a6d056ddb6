"""The keys of `--json`, and the columns of tables and exported files."""

import contextlib
import csv
import io
import json
import tempfile
from pathlib import Path

import openpyxl

import eqsys
from eqsys._cli.main import main
from eqsys.components import read_weather
from eqsys.models import rankine, wind_generator
from released.models import week

_SHOWN = ("--show", "efficiency")
COMMANDS = {
    "list": ("list",),
    "failure": ("run", "no_such_model"),
    "check": ("check", "rankine"),
    "run": ("run", "rankine", *_SHOWN),
    "sweep": ("sweep", "rankine", "--over", "T_steam=450,500", *_SHOWN),
    "failed sweep": ("sweep", "rankine", "--over", "T_steam=2500", *_SHOWN),
    "optimize": ("optimize", "rankine", "--maximize", "efficiency", "--over", "T_steam=450:500"),
}
COMMANDS["optimize"] += ("--starts", "1", *_SHOWN)


def keys(value, path):
    kind = "number" if isinstance(value, int | float) else type(value).__name__
    yield path, kind
    for key, item in value.items() if isinstance(value, dict) else ():
        yield from keys(item, f"{path} {key}")


def columns(header, path):
    """With their places, which a spreadsheet's formulas rely on."""
    for place, title in enumerate(header):
        yield f"{path} column {title}", f"at {place}"


def of_file(file, path):
    if file.suffix == ".csv":
        with file.open(encoding="utf-8-sig", newline="") as text:
            yield from columns(next(csv.reader(text)), f"{path} csv")
        return
    for sheet in openpyxl.load_workbook(file):
        yield from columns(next(sheet.values), f"{path} sheet {sheet.title}")


def of_commands(folder):
    for name, words in COMMANDS.items():
        kinds = {"list": (), "failure": (), "check": ("csv",)}.get(name, ("csv", "xlsx"))
        files = [folder / f"{name}.{kind}" for kind in kinds]
        flags = [word for file in files for word in (f"--{file.suffix[1:]}", str(file))]
        out = io.StringIO()
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
            main([*words, "--json", *flags])
        yield from keys(json.loads(out.getvalue()), f"eqsys {name} json")
        for file in files:
            yield from of_file(file, f"eqsys {name}")


def of_tables(folder):
    m, wind = rankine.build(), wind_generator.build(weather=week()).solve()
    wanted, over = {"outputs": "efficiency"}, {"T_steam": (450, 500)}
    readings = {"T_steam": [450, 500, 550], "efficiency": [0.32, 0.33, 0.34]}
    subjects = {
        "result": m.solve(),
        "table": m.solve().table(),
        "states": m.solve().states(),
        "sweep": eqsys.sweep(m, {"T_steam": [450, 500]}, **wanted),
        "compare": eqsys.compare(m, {"hot": {"T_steam": 550}}, **wanted),
        "tradeoff": eqsys.tradeoff(
            m, minimize="boiler_heat", maximize="efficiency", over=over, points=2, starts=1
        ),
        "sensitivity": eqsys.sensitivity(m, ["T_steam"], **wanted),
        "uncertainty": eqsys.uncertainty(m, {"T_steam": 5}, samples=10, **wanted),
        "fit": eqsys.fit(m, readings, {"turbine_efficiency": 0.8}),
        "weather": week().data,
        "monthly weather": read_weather([5] * 12, latitude=10).data,
    }
    for name, subject in subjects.items():
        if hasattr(subject, "columns"):
            yield from ((f"{name} frame column {title}", "present") for title in subject.columns)
        if "weather" not in name:
            eqsys.export(subject, file := folder / "table.xlsx")
            yield from of_file(file, name)
    eqsys.export(wind, file := folder / "year.xlsx", outputs=["monthly_energy", "turbine.power"])
    yield from of_file(file, "year")


def facts():
    with tempfile.TemporaryDirectory() as folder:
        return dict([*of_commands(Path(folder)), *of_tables(Path(folder))])
