"""The exergy that each part of a solved model destroys."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from eqsys import InputError, Result, correlation

if TYPE_CHECKING:
    import pandas as pd


@correlation("K", returns="K")
def _dead_state(T: Any) -> Any:
    return T


def exergy_destroyed(result: Result, T_ambient: Any = "25 degC") -> pd.Series | pd.DataFrame:
    """The work, in W, that each component loses: its entropy generation times `T_ambient`.

    The largest comes first. Over a timeline it is a table, with a column for each component.
    """
    import pandas as pd

    T = _dead_state(T_ambient if isinstance(T_ambient, str) else T_ambient + 273.15)
    own = [path for path in result.components() if f"{path}.entropy_generation" in result]
    outermost = [path for path in own if not any(path.startswith(f"{other}.") for other in own)]
    if not outermost:
        raise InputError("No component of this model has an entropy_generation.")
    lost = {path: T * result.value(f"{path}.entropy_generation", "W/K") for path in outermost}
    if all(isinstance(value, float) for value in lost.values()):
        return pd.Series(lost, name="exergy destroyed [W]").sort_values(ascending=False)
    table = pd.DataFrame(lost)
    return table[table.mean().sort_values(ascending=False).index]
