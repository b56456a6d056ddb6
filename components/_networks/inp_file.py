"""An EPANET input file, parsed by WNTR, with every fault traced to its line."""

import logging
import math
import re
import tempfile
import traceback
import warnings
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eqsys import InputError, read_text

_FOOT = 0.3048
_PSI = _FOOT / 0.4333  # in m of water, as EPANET takes it
_PRESSURE_UNITS = {"PSI": _PSI, "METERS": 1.0, "KPA": _PSI / 6.895}

# The least number of words in a line, and which of them are numbers.
_LAYOUTS = {
    "JUNCTIONS": (2, (1, 2)),
    "RESERVOIRS": (2, (1,)),
    "TANKS": (6, (1, 2, 3, 4, 5, 6)),
    "PIPES": (6, (3, 4, 5, 6)),
    "PUMPS": (5, ()),
    "VALVES": (6, (3, 6)),
    "DEMANDS": (2, (1,)),
    "EMITTERS": (2, (1,)),
    "CURVES": (3, (1, 2)),
    "PATTERNS": (1, range(1, 1000)),
    "STATUS": (2, ()),
    "COORDINATES": (3, (1, 2)),
}
_NODES, _LINKS = ("JUNCTIONS", "RESERVOIRS", "TANKS"), ("PIPES", "PUMPS", "VALVES")
_OWN = ("OPTIONS", "TIMES", "CONTROLS", "RULES", "LEAKAGE")
_UNUSED = (
    "TITLE QUALITY SOURCES REACTIONS MIXING ENERGY REPORT VERTICES LABELS BACKDROP TAGS".split()
)
_IDLE_OPTIONS = (
    "QUAL DIFF TRIA ACCU HEADE FLOWC UNBA TOLE CHEC MAXC DAMP MAP SEGM VERI HTOL QTOL RQTOL"
)
_KEYS = "UNITS HEADLOSS VISCOSITY SPECIFIC PATTERN DEMAND EMITTER MINIMUM REQUIRED PRESSURE".split()
_TIME_UNITS = {"SEC": 1, "MIN": 60, "HOU": 3600, "DAY": 86400}


@dataclass(frozen=True)
class Line:
    file: str
    number: int
    words: tuple[str, ...]

    def word(self, k: int) -> str:
        """In capitals; empty beyond the end."""
        return self.words[k].upper() if k < len(self.words) else ""

    def fault(self, cause: str) -> InputError:
        shown = " ".join(self.words)[:80]
        return InputError(f"{self.file}, line {self.number}: {cause}. The line is: {shown}")

    def number_at(self, k: int) -> float:
        if k >= len(self.words):
            raise self.fault("a number is missing at its end")
        try:
            if math.isfinite(value := float(self.words[k])) and "_" not in self.words[k]:
                return value
        except ValueError:
            pass
        hint = " (EPANET takes a decimal point)" if "," in self.words[k] else ""
        raise self.fault(f"{self.words[k]!r} is not a number{hint}")

    def seconds_at(self, k: int) -> int:
        """A time such as 6.5, 6:30, 390 MIN or 6:30 AM."""
        text, unit = self.word(k), self.word(k + 1)
        if not re.fullmatch(r"(\d+\.?\d*|\.\d+)(:\d+\.?\d*){0,2}", text):
            raise self.fault(f"{text!r} is not a time, such as 6.5 or 6:30")
        hours = sum(float(part) / 60**j for j, part in enumerate(text.split(":")))
        if unit in ("AM", "PM") and hours < 13:
            return round(3600 * (hours % 12 + 12 * (unit == "PM")))
        if unit[:3] in _TIME_UNITS or not unit:
            return round(hours * (3600 if ":" in text else _TIME_UNITS.get(unit[:3], 3600)))
        raise self.fault(f"'{text} {unit}' is not a time")


class InpFile:
    """`network` is WNTR's, in SI. WNTR never sees the times, controls and rules.

    It takes 30 MIN for 30 hours, and its controls keep no line numbers.
    """

    def __init__(self, path: Any) -> None:
        self.name = Path(path).name
        self.sections = _sections(read_text(path), self.name)
        self.lines = {kind: self._by_id(kind) for kind in (_NODES, _LINKS)}
        self._check_references()
        self._read_times()
        self.network = _parse(self.name, self._lines_for_wntr())
        options = self.network.options.hydraulic
        units = _wntr().epanet.util.FlowUnits[options.inpfile_units]
        self.flow_unit = 3600 * units.factor  # in m³/h
        self.length_unit = _FOOT if units.is_traditional else 1.0
        wntr_unit = _PSI if units.is_traditional else 1.0
        stated = str(options.inpfile_pressure_units).upper()
        # EPANET 2.2 knows only psi beside US flows, and no psi beside metric ones.
        in_kpa = stated == "KPA" and not units.is_traditional
        self.pressure_unit = (
            _PRESSURE_UNITS["KPA"] if in_kpa else wntr_unit
        ) / options.specific_gravity

    def node_line(self, name: str) -> Line:
        return self.lines[_NODES][name]

    def link_line(self, name: str) -> Line:
        return self.lines[_LINKS][name]

    def option(self, *starts: str) -> Line | None:
        """The last line of [OPTIONS] whose first words begin so."""
        for line in reversed(self.sections["OPTIONS"]):
            if all(line.word(k).startswith(start) for k, start in enumerate(starts)):
                return line
        return None

    def _by_id(self, sections: tuple[str, ...]) -> dict[str, Line]:
        found: dict[str, Line] = {}
        for line in (line for section in sections for line in self.sections[section]):
            if (first := found.setdefault(line.words[0], line)) is not line:
                raise line.fault(f"the ID {line.words[0]} is taken by line {first.number}")
        return found

    def _check_references(self) -> None:
        sections, nodes, links = self.sections, self.lines[_NODES], self.lines[_LINKS]
        if not links:
            raise InputError(f"{self.name} has no pipes. Is it an EPANET input file, and whole?")
        junctions, patterns, curves = (
            {line.words[0] for line in sections[name]}
            for name in ("JUNCTIONS", "PATTERNS", "CURVES")
        )

        def check(line: Line, k: int, known: Any, kind: str) -> None:
            if k < len(line.words) and line.words[k] not in known:
                raise line.fault(f"there is no {kind} {line.words[k]}")

        for line in links.values():
            check(line, 1, nodes, "node")
            check(line, 2, nodes, "node")
            if line.words[1] == line.words[2]:
                raise line.fault("it starts and ends at the same node")
        for section, k, known, kind in (
            ("JUNCTIONS", 3, patterns, "pattern"),
            ("RESERVOIRS", 2, patterns, "pattern"),
            ("DEMANDS", 0, junctions, "junction"),
            ("DEMANDS", 2, patterns, "pattern"),
            ("EMITTERS", 0, junctions, "junction"),
            ("STATUS", 0, links, "link"),
            ("TANKS", 7, {*curves, "*"}, "curve"),
        ):
            for line in sections[section]:
                check(line, k, known, kind)
        for line in sections["PUMPS"]:
            for k in range(3, len(line.words), 2):
                if line.word(k) in ("HEAD", "PATTERN"):
                    is_curve = line.word(k) == "HEAD"
                    check(line, k + 1, *((curves, "curve") if is_curve else (patterns, "pattern")))
                elif line.word(k) in ("POWER", "SPEED") and line.number_at(k + 1) < 0:
                    raise line.fault(f"its {line.word(k).lower()} is below 0")
        for line in sections["PIPES"]:
            if min(line.number_at(k) for k in (3, 4, 5)) <= 0:
                raise line.fault("a pipe's length, diameter and roughness must be above 0")
            if len(line.words) > 8 or line.word(7) not in ("", "OPEN", "CLOSED", "CV"):
                raise line.fault("a pipe's line ends with its minor loss and OPEN, CLOSED or CV")
        for line in sections["STATUS"]:
            if len(line.words) > 2:
                raise line.fault("give each link's status in a line of its own")
        for line in sections["LEAKAGE"]:
            if line.number_at(1) or line.number_at(2):
                raise line.fault("leaks along pipes are not modelled. Use emitters for them")

    def _read_times(self) -> None:
        self.duration, self.pattern_step, self.pattern_start, self.start_time = 0, 3600, 0, 0
        for line in self.sections["TIMES"]:
            key = line.word(0)[:4], line.word(1)[:4]
            if key[0] == "DURA":
                self.duration = line.seconds_at(1)
            elif key == ("PATT", "TIME"):
                self.pattern_step = line.seconds_at(2) or 3600
            elif key == ("PATT", "STAR"):
                self.pattern_start = line.seconds_at(2)
            elif key[0] == "STAR":
                self.start_time = line.seconds_at(2) % 86400
            elif key[0] in ("HYDR", "QUAL", "RULE", "REPO", "MINI"):
                line.seconds_at(2)
            elif key[0] != "STAT":
                raise line.fault("this is not one of EPANET's times")

    def _lines_for_wntr(self) -> Iterator[tuple[str, list[Line]]]:
        patterns = {line.words[0] for line in self.sections["PATTERNS"]}
        # The units come first, since WNTR converts pressures as it meets them.
        options = [Line(self.name, 0, ("UNITS", "GPM"))]
        for line in sorted(self.sections["OPTIONS"], key=lambda line: line.word(0) != "UNITS"):
            key, value = line.word(0), line.word(1)
            if key == "UNITS" and value == "SI":
                line = Line(line.file, line.number, ("UNITS", "LPS"))
            elif key == "PATTERN" and not patterns & {*line.words[1:2]}:
                line = Line(line.file, line.number, ("PATTERN", _LEVEL_PATTERN))
            elif key == "PRESSURE" and value not in ("EXPONENT", *_PRESSURE_UNITS):
                raise line.fault("pressures must be in PSI, METERS or KPA")
            if not key.startswith((*_IDLE_OPTIONS.split(), "BACKFLOW", "HYDRAULICS")):
                options.append(line)
        yield "OPTIONS", options
        yield "PATTERNS", [Line(self.name, 0, (_LEVEL_PATTERN, "1"))]
        for section in _LAYOUTS:
            lines = self.sections[section]
            if section == "COORDINATES":
                lines = [line for line in lines if line.words[0] in self.lines[_NODES]]
            yield section, lines


_LEVEL_PATTERN = "(constant)"  # what EPANET uses when the default pattern does not exist


def _sections(text: str, file: str) -> dict[str, list[Line]]:
    sections: dict[str, list[Line]] = defaultdict(list)
    known, section = (*_LAYOUTS, *_OWN, *_UNUSED, "END"), ""
    for number, raw in enumerate(text.replace("\x1a", "").split("\n"), 1):
        line = Line(file, number, tuple(raw.partition(";")[0].split()))
        if line.word(0).startswith("["):
            found = [name for name in known if line.word(0).startswith("[" + name.rstrip("S"))]
            if not found and section != "TITLE":
                raise line.fault("EPANET has no such section")
            if (section := found[0] if found else section) == "END":
                break
        elif line.words and not section:
            raise line.fault("an EPANET input file starts with a section, such as [JUNCTIONS]")
        elif line.words:
            if section == "DEMANDS" and line.word(0) == "MULTIPLY":
                sections["OPTIONS"].append(
                    Line(file, number, ("DEMAND", "MULTIPLIER", line.word(1)))
                )
                continue
            if section == "OPTIONS":  # EPANET goes by the first letters of a keyword
                key = next(
                    (
                        key
                        for key in _KEYS
                        if line.word(0).startswith(key[: 4 + (key == "HEADLOSS")])
                    ),
                    line.words[0],
                )
                line = Line(file, number, (key, *line.words[1:]))
            if (
                section == "PIPES"
                and len(line.words) == 7
                and line.word(6) in ("OPEN", "CLOSED", "CV")
            ):
                line = Line(file, number, (*line.words[:6], "0", line.words[6]))
            if section == "TANKS" and len(line.words) in (2, 3):  # how old files give a reservoir
                sections["RESERVOIRS"].append(line)
                continue
            least, numbers = _LAYOUTS.get(section, (0, ()))
            if len(line.words) < least:
                raise line.fault(f"a line of [{section}] needs {least} values or more")
            for k in (k for k in numbers if k < len(line.words)):
                line.number_at(k)
            sections[section].append(line)
    return sections


def _wntr() -> Any:
    try:
        import wntr
    except ImportError as error:
        raise InputError(
            f"Reading EPANET files needs WNTR ({error}). Install eqsys with the extra "
            "[networks], or run: pip install wntr six"
        ) from error
    return wntr


def _parse(name: str, sections: Iterator[tuple[str, list[Line]]]) -> Any:
    written: list[Line] = []
    for section, lines in sections:
        written += [Line(name, 0, (f"[{section}]",)), *lines]
    wntr, log = _wntr(), logging.getLogger("wntr")
    level = log.level
    with tempfile.TemporaryDirectory(prefix="eqsys-") as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        clean = Path(folder, "network.inp")
        clean.write_text("\n".join(" ".join(line.words) for line in written), encoding="utf-8")
        log.setLevel(logging.CRITICAL)
        try:
            return wntr.epanet.InpFile().read(str(clean))
        except Exception as error:  # WNTR lets through whatever a bad value raises
            raise _traced(error, name, written) from error
        finally:
            log.setLevel(level)


def _traced(error: BaseException, name: str, written: list[Line]) -> InputError:
    while error.__cause__ is not None:
        error = error.__cause__
    places = [
        frame.f_locals["lnum"]
        for frame, _ in traceback.walk_tb(error.__traceback__)
        if "lnum" in frame.f_locals and frame.f_code.co_name.startswith("_read")
    ]
    cause = re.sub(r"\(Error \d+\) | \(%s\)|,? at line.*|\s+$", "", str(error), flags=re.S)
    if isinstance(error, KeyError | IndexError | AttributeError) or "%s" in cause:
        cause = "a word in it is unknown or missing"
    cause = f"WNTR cannot read it: {cause.rstrip('.')}"
    return written[places[-1] - 1].fault(cause) if places else InputError(f"{name}: {cause}.")
