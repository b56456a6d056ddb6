"""The chiller as a component, its load files, and the plant that is built round it."""

from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest

from eqsys import InputError, Timeline
from eqsys.components import Water, read_load
from eqsys.models import solar_absorption_cooling
from tests.datasheets import wired_chiller

RATE = 0.77 * 4.19  # of the chilled water, kW/K
DAY = [0] * 9 + [35] * 8 + [0] * 7


def test_at_its_rating_it_gives_its_datasheet():
    r = wired_chiller(T_chilled=7 + 17.6 / RATE).solve()
    duties = [r[f"chiller.{name}"] for name in ("cooling", "heat", "running", "starts")]
    assert duties == pytest.approx([17.6, 25.1, 1, 0], abs=1e-4)
    assert r["hot_sink.inlet.T"] == pytest.approx(88 - 25.1 / 1.2 / 4.19, abs=1e-3)
    assert r["cooling_sink.inlet.T"] == pytest.approx(31 + 42.7 / 2.55 / 4.19, abs=0.2)


@pytest.mark.parametrize("load", [0, 1, 2.2, 8, 15])
def test_it_holds_its_set_point_by_throttling_and_then_by_cycling(load):
    r = wired_chiller(T_chilled=7 + load / RATE).solve()
    share = min(load / 4.4, 1)
    assert r["chiller.cooling"] == pytest.approx(load, abs=1e-6)
    assert r["chilled_sink.inlet.T"] == pytest.approx(7)
    assert r["chiller.running"] == pytest.approx(share, abs=1e-6)
    assert r["chiller.starts"] == pytest.approx(4 * 2 * share * (1 - share), abs=1e-6)
    assert r["chiller.start_heat"] == pytest.approx(r["chiller.starts"] * 25.1 * 5 / 60)


def test_beyond_its_capacity_the_chilled_water_leaves_warmer():
    r = wired_chiller(T_chilled=18, water=Water).solve()
    assert r["chilled_sink.inlet.T"] > 9
    assert 17.6 < r["chiller.cooling"] < 11 * RATE


def test_it_counts_its_stops_by_cause_and_a_start_after_each():
    m = wired_chiller(
        T_hot=[88, 50, 88, 125, 88, 88],
        T_cooling=[31, 31, 31, 31, 24, 31],
        T_chilled=[11, 11, 11, 30, 6, 11],
        set_point=[7, 7, 7, 7, 1.5, 7],
        timeline=Timeline.span(6),
    )
    r = m.solve()
    for name, steps in {
        "too_cool": [1],
        "crystallising": [3],
        "freezing": [4],
        "running": [0, 2, 5],
        "starts": [0, 2, 5],
    }.items():
        assert np.allclose(r[f"chiller.{name}"], np.isin(range(6), steps), atol=1e-6), name


def gained(r, stream):
    inlet, outlet = f"chiller.{stream}_in", f"chiller.{stream}_out"
    rise = r.value(f"{outlet}.h", "kJ/kg") - r.value(f"{inlet}.h", "kJ/kg")
    return r[f"{inlet}.m"] * rise


@pytest.mark.parametrize(
    ("file", "values"),
    [
        ("12839.tm2", {"T_backup": 78}),
        pytest.param("703165TY.csv", {}, marks=pytest.mark.slow),
        pytest.param("723170TYA.CSV", {"heat_rejection": "dry"}, marks=pytest.mark.slow),
    ],
)
def test_a_plant_conserves_energy_water_and_salt_over_a_year(file, values):
    weather = Path(pvlib.__file__).parent / "data" / file
    year = {"first_day": 1, "days": 365, "step": 1}
    r = solar_absorption_cooling.build(weather=weather, rated_cooling=10, **year, **values).solve()
    sun, boiler, cold = r["collected"], r["backup_heat"], r["cooling_energy"]
    assert sun == pytest.approx(r["driving_heat"] + r["store_loss"] + r["stored_change"], rel=1e-6)
    assert -gained(r, "hot").sum() == pytest.approx(r["driving_heat"] + boiler, rel=1e-6)
    assert gained(r, "cooling").sum() == pytest.approx(r["cooler.Q"].sum(), rel=1e-6)
    kept = r.value("cold.loss", "kW").sum() + r.value("cold.storing", "kW").sum()
    assert -gained(r, "chilled").sum() == pytest.approx(cold - kept, rel=1e-6)
    streams = sum(gained(r, name) for name in ("hot", "cooling", "chilled"))
    assert np.allclose(-streams, r["chiller.heat_loss"], rtol=0, atol=1e-6)
    flow, steam, weak, strong = (
        r[f"chiller.cycle.{name}"]
        for name in ("solution_flow", "refrigerant_flow", "weak", "strong")
    )
    assert np.allclose(flow * weak, (flow - steam) * strong, rtol=1e-6, atol=0)
    if "heat_rejection" in values:
        assert r["water_used"] == 0
    else:
        bled = r["water_used"] * 1000 - r["cooler.evaporation"].clip(0).sum()
        assert 3 * bled == pytest.approx(r["water_used"] * 1000, rel=1e-6)
    if boiler:
        assert r["unmet_by_sun"] < 0.01
        assert r["boiler.to_store.T"][r["boiler.share"] > 0].max() < r["T_highest"]


@pytest.mark.parametrize(
    ("size", "area", "limit"),
    [(None, 300, "capacity"), (10, 300, "capacity"), (40, 40, "sun"), (40, 300, None)],
)
def test_a_plant_says_what_limits_it(size, area, limit):
    r = solar_absorption_cooling.build(
        cooling_load=DAY, rated_cooling=size, collector_area=area, store_volume=5, days=2, step=1
    ).solve()
    shares = {name: r[f"unmet_by_{name}"] for name in ("sun", "capacity")}
    assert r["solar_fraction"] + sum(shares.values()) == pytest.approx(1, abs=1e-6)
    assert any("capacity" in text for text in r.warnings) == (limit == "capacity")
    assert shares[limit] > 0.3 if limit else r["solar_fraction"] > 0.6


def test_a_plant_speaks_of_inputs_that_cannot_do_what_is_meant():
    with pytest.raises(InputError, match="heat_rejection is for a plant"):
        solar_absorption_cooling.build(heat_rejection="dry")
    with pytest.raises(InputError, match="not both"):
        solar_absorption_cooling.build(load_file="load.csv", cooling_load=3)
    m = solar_absorption_cooling.build(rated_cooling=10, T_chilled_water=8, days=1, step=1)
    assert any("too near chiller.set_point" in text for text in m.solve().warnings)


@pytest.mark.parametrize(
    ("header", "factor"),
    [("load [kW]", 1), ("Cooling load (TR)", 3.51685), ("load [W]", 1e-3), ("load [kWh]", 2)],
)
def test_a_load_is_read_in_its_own_unit(tmp_path, header, factor):
    times = pd.date_range("2023-07-15", periods=96, freq="30min")
    pd.DataFrame({"time": times, header: np.arange(96) / factor}).to_csv(
        tmp_path / "load.csv", index=False
    )
    load = read_load(tmp_path / "load.csv")
    assert list(load.index) == list(times)
    assert load.to_numpy() == pytest.approx(np.arange(96), rel=1e-5)


@pytest.mark.parametrize("first", [0, 1])
def test_hours_count_from_0_or_from_1(first):
    rows = {"month": 7, "day": 15, "hour": np.arange(24) + first, "load [kW]": DAY}
    assert read_load(pd.DataFrame(rows)).idxmax().hour == 9


@pytest.mark.parametrize("hours", [24, 8760])
def test_a_plant_takes_its_load_from_a_file(tmp_path, hours):
    path = tmp_path / "load.csv"
    load = np.resize(DAY, hours) / 7 + np.arange(hours) // 24 / 195
    pd.DataFrame({"load [kW]": load}).to_csv(path, index=False)
    r = solar_absorption_cooling.build(load_file=path, rated_cooling=10, days=1, step=1).solve()
    assert np.allclose(r["cooling_load"], np.array(DAY) / 7 + (hours > 24))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"load": DAY}, "has no unit"),
        ({"load [kW]": DAY[:20]}, "20 rows and no dates"),
        ({"load [kW]": [-1, *DAY[1:]]}, "0 or more"),
        ({"east [kW]": DAY, "west [kW]": DAY}, "one column of load"),
    ],
)
def test_a_bad_load_file_names_its_fault(columns, message):
    with pytest.raises(InputError, match=message):
        read_load(pd.DataFrame(columns))
