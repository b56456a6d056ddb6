"""EPANET 2.2 as a reference, through the toolkit that WNTR ships, and random networks for it."""

import re
import tempfile
import time
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import wntr
from wntr.epanet.toolkit import ENepanet
from wntr.epanet.util import EN, FlowUnits

LIBRARY = Path(wntr.__file__).parent / "library" / "networks"


@dataclass
class Run:
    heads: pd.DataFrame  # in m, by second and node
    flows: pd.DataFrame  # in m³/h
    tanks: list
    codes: set  # of its warnings: 1 unbalanced, 3 cut off, 4 pump, 5 valve, 6 negative pressure
    seconds: float


def epanet(path, hours=0, step=None, accuracy=1e-5):
    """Runs the file itself, converged tightly. `step` in seconds replaces the file's."""
    text = re.split(r"(?im)^\s*\[END\]", Path(path).read_bytes().decode("latin-1"))[0]
    text += f"\n[OPTIONS]\nACCURACY {accuracy}\nTRIALS 500\nUNBALANCED CONTINUE\n"
    text += f"[TIMES]\nDURATION {hours}\n"
    if step:
        text += f"HYDRAULIC TIMESTEP {step} SEC\nRULE TIMESTEP {step} SEC\n"
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        copy = Path(folder, "copy.inp")
        copy.write_bytes(text.encode("latin-1"))
        kit, began = ENepanet(version=2.2), time.perf_counter()
        kit.ENopen(str(copy), str(Path(folder, "report")), "")
        try:
            return _run(kit, text, time.perf_counter() - began)
        finally:
            kit.ENclose()


def _run(kit, text, seconds):
    units = FlowUnits(kit.ENgetflowunits())
    nodes = {kit.ENgetnodeid(i + 1): i + 1 for i in range(kit.ENgetcount(EN.NODECOUNT))}
    sections = re.findall(r"(?is)\[(?:PIPES|PUMPS|VALVES)\](.*?)(?=\n\s*\[)", text)
    rows = (line.partition(";")[0].split() for part in sections for line in part.splitlines())
    links = {row[0]: kit.ENgetlinkindex(row[0]) for row in rows if row}
    heads, flows, codes = {}, {}, set()
    kit.ENopenH()
    kit.ENinitH(0)
    while True:
        began = time.perf_counter()
        now = kit.ENrunH()
        seconds += time.perf_counter() - began
        codes.add(kit.errcode)
        if now % 1800 == 0:
            heads[now] = [kit.ENgetnodevalue(i, EN.HEAD) for i in nodes.values()]
            flows[now] = [kit.ENgetlinkvalue(i, EN.FLOW) for i in links.values()]
        if not kit.ENnextH():
            break
    kit.ENcloseH()
    return Run(
        pd.DataFrame(heads, [*nodes]).T * (0.3048 if units.is_traditional else 1),
        pd.DataFrame(flows, [*links]).T * units.factor * 3600,
        [name for name, i in nodes.items() if kit.ENgetnodetype(i) == EN.TANK],
        codes - {0},
        seconds,
    )


def head_errors(m, result, run):
    """At the first instant, by node."""
    return (
        pd.Series({name: result[node.head] for name, node in m.nodes.items()}) - run.heads.loc[0]
    ).abs()


def stagnant(m, result, path):
    """The nodes at which nothing flows. Between shut valves, nothing determines their heads."""
    network = wntr.network.WaterNetworkModel(str(path))
    return [
        name
        for name in m.nodes
        if all(abs(result[m.links[link].flow]) < 1e-9 for link in network.get_links_for_node(name))
    ]


def level_errors(m, result, run):
    """Of each tank at each half hour that EPANET solved. A state is that at the end of its step."""
    index = result.timeline.index
    ends = (index - index[0]).total_seconds() + (index[1] - index[0]).total_seconds()
    heads = pd.DataFrame({name: result[m.nodes[name].head].to_numpy() for name in run.tanks}, ends)
    return (heads - run.heads[run.tanks]).dropna().abs()


def random_network(seed, hours=0):
    """The text of a network with loops, pumps, tanks and every kind of valve.

    Open pipes reach every junction from a source, so each demand can be met.
    """
    rng = np.random.default_rng(seed)
    count, size = int(rng.integers(5, 45)), 10 ** rng.uniform(-1, 1.3)
    formula = rng.choice(["H-W", "H-W", "D-W", "C-M"])
    ground = rng.uniform(0, 1500) * rng.integers(2)
    text = {name: [] for name in "JUNCTIONS RESERVOIRS TANKS PIPES PUMPS VALVES CURVES".split()}
    text |= {name: [] for name in "EMITTERS STATUS CONTROLS COORDINATES".split()}

    def add(section, *words):
        text[section].append(
            " ".join(f"{w:.6g}" if isinstance(w, float) else str(w) for w in words)
        )

    def bore():
        return rng.choice([80, 100, 150, 200]) * size**0.4

    def pipe(a, b, status="OPEN"):
        roughness = {"H-W": (80, 150), "D-W": (0.001, 1.5), "C-M": (0.009, 0.016)}[formula]
        length, minor = rng.uniform(20, 900), rng.choice([0, 0, 2.5])
        name = f"P-{len(text['PIPES'])}"
        add("PIPES", name, a, b, length, bore(), rng.uniform(*roughness), minor, status)

    def junction(name, demand=0.0):
        add("JUNCTIONS", name, ground + rng.uniform(0, 30), demand, "day")
        add("COORDINATES", name, *rng.uniform(0, 1000, 2))
        return name

    def valve(kind, a, b):
        # EPANET lets no two regulating valves share a node.
        name = f"V-{len(text['VALVES'])}"
        setting = {
            "FCV": size * rng.uniform(0.2, 6),
            "TCV": rng.uniform(1, 500),
            "PBV": rng.uniform(1, 5),
        }
        before, after = junction(f"{name}a"), junction(f"{name}b")
        pipe(a, before)
        pipe(after, b)
        value = setting.get(kind, rng.uniform(15, 70))
        add("VALVES", name, before, after, bore(), kind, value, rng.choice([0, 3]))

    def pump(a, b, lift):
        name, flow = f"Pump{len(text['PUMPS'])}", size * count * rng.uniform(0.2, 0.9)
        shapes = [
            [(1, 1)],
            [(0, 1.3), (1, 1), (1.7, 0.5)],
            [(0, 1.2), (0.6, 1.15), (1, 1), (2, 0.2)],
        ]
        for q, h in shapes[rng.integers(3)]:
            add("CURVES", name, float(q * flow), float(h * lift))
        add("PUMPS", name, a, b, "HEAD", name, "SPEED", rng.choice([1, 1, 0.9, 1.1]))
        return name

    names = [
        junction(f"J-{i}", size * rng.uniform(0, 1) * (rng.random() < 0.8)) for i in range(count)
    ]
    for i in range(1, count):
        ends = names[rng.integers(max(0, i - 4), i)], names[i]
        if rng.random() < 0.07:
            valve(rng.choice(["PRV", "TCV"]), *ends)
        else:
            pipe(*ends)
    for _ in range(rng.integers(2, 4 + count // 3)):
        ends = rng.choice(names, 2, replace=False)
        kind = rng.choice(["OPEN", "OPEN", "CV", "CLOSED", "PRV", "PSV", "FCV", "TCV", "pump"])
        if kind == "pump":
            pump(*ends, rng.uniform(3, 20))
        elif kind in ("OPEN", "CV", "CLOSED"):
            pipe(*ends, kind)
        else:
            valve(kind, *ends)
    valve(rng.choice(["PRV", "PSV", "FCV"]), *rng.choice(names, 2, replace=False))
    add("RESERVOIRS", "Well", ground - rng.uniform(0, 20))
    lift = rng.uniform(60, 100)
    if rng.random() < 0.3:
        pump("Well", junction("Between"), lift / 2)
        main = pump("Between", names[0], lift / 2)
    else:
        main = pump("Well", names[0], lift)
    if rng.random() < 0.3:
        add(
            "STATUS",
            pump("Well", names[0], lift * rng.uniform(0.6, 1.1)),
            rng.choice(["OPEN", "CLOSED"]),
        )
    for k in range(rng.integers(1 if hours else 0, 3)):
        diameter = (size * count) ** 0.5 * rng.uniform(1.5, 3)
        add(
            "TANKS", f"T{k}", ground + rng.uniform(45, 65), rng.uniform(1.5, 4), 0.5, 5, diameter, 0
        )
        for _ in range(rng.integers(1, 3)):
            pipe(f"T{k}", rng.choice(names[:3] if k == 0 else names))
        if hours and k == 0:
            add("CONTROLS", f"LINK {main} OPEN IF NODE T0 BELOW 1.2")
            add("CONTROLS", f"LINK {main} CLOSED IF NODE T0 ABOVE 4.5")
    for name in rng.choice(names, rng.integers(3), replace=False):
        add("EMITTERS", name, size * rng.uniform(0.02, 0.2))
    options = ["UNITS LPS", f"HEADLOSS {formula}"]
    if rng.random() < 0.25:
        options += ["DEMAND MODEL PDA", "MINIMUM PRESSURE 5", "REQUIRED PRESSURE 45"]
    text |= {"PATTERNS": ["day 1 0.4 0.7 1.5 1.2 0.9"], "OPTIONS": options}
    text["TIMES"] = [f"DURATION {hours}", "PATTERN TIMESTEP 4:00"]
    return "".join(f"[{name}]\n" + "\n".join(lines) + "\n" for name, lines in text.items())
