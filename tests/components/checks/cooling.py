"""Cases for the checks on chillers from datasheets, and on what rejects their heat."""

from eqsys import components as c
from tests.components.checks.case import error, model, warning, zeros
from tests.datasheets import WFC_SC5, YAZAKI, wired_chiller


def design(**values):
    return model(design=c.ChillerDesign(**WFC_SC5 | values))


def with_table(cooling_factor=1, scatter=0):
    scatter = 1 + scatter * (-1) ** YAZAKI.index.to_numpy(float)
    table = YAZAKI.assign(cooling=YAZAKI["cooling"] * cooling_factor * scatter)
    return design(table=table.assign(generator_heat=table["generator_heat"] * cooling_factor))


def changed_after_the_fit():
    m = with_table()
    m.design.T_hot_water = 80
    return m


def cycle(**values):
    return model(cycle=c.AbsorptionCycle(c.ChillerDesign(**WFC_SC5), **values))


def cooler(flow=5, **values):
    return model(
        "source.outlet cooler.inlet",
        "cooler.outlet sink.inlet",
        source=c.Source(c.Water, m=flow, p=101.325, T=45),
        cooler=c.DryCooler(**{"rated_heat": 100, "air_temperature": 30} | values),
        sink=c.Sink(),
    )


CASES = [
    *zeros(design, "rated_cooling", "rated_heat", "hot_flow", "cooling_flow", "chilled_flow"),
    error("would freeze the refrigerant", design, T_chilled_out=-2),
    error("with no chiller", design, T_cooling_water=15, T_chilled_out=16),
    error("would warm by", design, cooling_flow=0.25),
    error("no single-effect cycle meets", design, T_hot_water=65),
    error("double-effect", design, rated_heat=15),
    warning("very sensitive to its water", design, T_hot_water=68.5),
    warning("misses its table", with_table, scatter=0.3),
    warning("Give the rating of the table's machine", with_table, cooling_factor=2),
    warning("has changed since it was fitted", changed_after_the_fit),
    error("must be above 0", cycle, hot_flow=0),
    warning("rating point alone is a guide", cycle, T_hot_water=105),
    warning("rating point alone is a guide", cycle, T_cooling_water=22),
    warning("rating point alone is a guide", cycle, T_chilled_out=18),
    warning("rating point alone is a guide", cycle, hot_flow=0.4),
    warning("rating point alone is a guide", cycle, cooling_flow=5),
    warning("rating point alone is a guide", cycle, chilled_flow=2),
    warning("near freezing", wired_chiller, set_point=1.5, T_chilled=6, T_cooling=24),
    warning("from crystallising", wired_chiller, T_hot=125, T_chilled=30),
    error("rated_heat and rated_flow must be above 0", cooler, rated_heat=0),
    error("cannot cool water to rated_T_out", cooler, rated_T_out=30),
    warning("of the rated, so", cooler, flow=1),
]
