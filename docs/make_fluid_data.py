"""Write the coefficients of the fluids anew from CoolProp and Cantera. It takes a few minutes.

pip install -e ".[benchmark]"
python docs/make_fluid_data.py [fluids liquids gases]
"""

import json
import sys
from pathlib import Path

import numpy as np
from CoolProp import CoolProp

from eqsys.components._fluids.real import extraction, records

FOLDER = Path(__file__).parents[1] / "components" / "_fluids" / "data"
COOLPROP = (
    f"CoolProp {CoolProp.get_global_param_string('version')}: Bell, Wronski, Quoilin and Lemort, "
    "Ind. Eng. Chem. Res. 53 (2014) 2498-2508. MIT licence."
)
# Our name, then NASA's, and CoolProp's where it supplies the viscosity and conductivity.
GASES = (
    "N2 O2 Ar CO2 H2O::Water CO H2 He::Helium Ne CH4 C2H6 C3H8 C2H4 C2H2:C2H2,acetylene "
    "C3H6:C3H6,propylene:Propylene C4H10:C4H10,n-butane:n-Butane "
    "iC4H10:C4H10,isobutane:IsoButane C5H12:C5H12,n-pentane:n-Pentane "
    "iC5H12:C5H12,i-pentane:Isopentane C7H16:C7H16,n-heptane:n-Heptane "
    "C8H18:C8H18,n-octane:n-Octane iC8H18:C8H18,isooctane CH3OH C2H5OH::Ethanol NH3::Ammonia "
    "H2S SO2 NO NO2 N2O OH H O N"
)

OTHER_NAMES = {"C2H6": "Ethane", "C3H8": "Propane", "C2H4": "Ethylene", "CH3OH": "Methanol"}


def listed(key):
    return sorted(CoolProp.get_global_param_string(key).split(","))


def fluids():
    names = listed("FluidsList")
    made = {name: extraction.fluid_record(name) for name in names}
    return "coolprop_fluids", {
        "source": COOLPROP,
        "aliases": {name: extraction.names_of(name) for name in names},
        "blends": [name for name in names if made[name]["is_blend"] and name != "Air"],
        "mixtures": listed("predefined_mixtures"),
        **made,
    }


def liquids():
    names = listed("incompressible_list_pure") + listed("incompressible_list_solution")
    made = {name: extraction.liquid_record(name) for name in names if "Example" not in name}
    return "coolprop_liquids", {"source": COOLPROP, **made}


def gas_transport(name, coolprop_name, gri):
    """log(viscosity) and log(conductivity) as polynomials in log(T / 1000 K)."""
    T = np.geomspace(200, 3000, 60)
    if coolprop_name:
        T = T[(T > 273) & (T < min(1.5 * CoolProp.Props1SI("Tmax", coolprop_name), 2000))]
        values = [CoolProp.PropsSI(key, "T", T, "D", 1e-9, coolprop_name) for key in "VL"]
    elif name.upper() in gri.species_names:
        import cantera

        states = cantera.SolutionArray(gri, len(T))
        states.TPX = T, 1e5, {name.upper(): 1}
        values = [states.viscosity, states.thermal_conductivity]
    else:
        return {}
    fits = (np.polynomial.polynomial.polyfit(np.log(T / 1000), np.log(v), 5) for v in values)
    keys = "viscosity", "conductivity"
    return {"transport_range": [T[0], T[-1]], **dict(zip(keys, map(list, fits), strict=True))}


def critical_point(*names):
    for name in filter(None, names):
        if own := records.names().get(records.plain(name)):
            record = records.fluid(own[1])
            return {"critical": [record["T_critical"], record["p_critical"]]}
    return {}


def gases():
    import cantera

    nasa = {one.name: one for one in cantera.Species.list_from_file("nasa_gas.yaml")}
    gri, made = cantera.Solution("gri30.yaml"), {}
    for entry in GASES.split():
        name, nasa_name, coolprop_name = f"{entry}::".split(":")[:3]
        species = nasa[nasa_name or name]
        thermo = species.input_data["thermo"]
        made[name] = {
            "atoms": species.composition,
            "molar_mass": species.molecular_weight / 1000,
            "ranges": thermo["temperature-ranges"],
            "polynomials": thermo["data"],
            **critical_point(coolprop_name, name, OTHER_NAMES.get(name)),
            **gas_transport(name, coolprop_name, gri),
        }
    source = (
        "McBride, Gordon and Reno, NASA TM-4513 (1993), as Cantera's nasa_gas.yaml gives it. "
        "Transport is fitted to Cantera on GRI-Mech 3.0, or to CoolProp's dilute gas."
    )
    return "ideal_gases", {"source": source, "species": made}


if __name__ == "__main__":
    makers = {make.__name__: make for make in (fluids, liquids, gases)}
    for kind in sys.argv[1:] or makers:
        file, entries = makers[kind]()
        lines = (f'"{key}": {json.dumps(v, separators=(",", ":"))}' for key, v in entries.items())
        (FOLDER / f"{file}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
