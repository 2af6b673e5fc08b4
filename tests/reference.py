"""Reading the reference data under data/."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

import hfctab

DATA = Path(__file__).parent / "data"


def rows(name):
    with (DATA / name).open() as file:
        return list(csv.DictReader(file))


def columns(records, *names):
    return [np.array([float(record[name] or "nan") for record in records]) for name in names]


@cache
def fluid_named(name):
    if "=" not in name:
        return hfctab.Fluid(name)
    return hfctab.Fluid({part.split("=")[0]: float(part.split("=")[1]) for part in name.split("/")}, basis="mass")


def verification_cases():
    """Components, mole fractions, T, molar density, and p, molar cv and cp, w and the first fugacity in SI units."""
    for row in rows("verification_table.csv"):
        expected = [float(row[name]) for name in list(row)[4:]]
        fractions = [float(x) for x in row["mole_fractions"].split("/")]
        in_si = np.array(expected) * [1e6, 1, 1, 1, 1e6]
        yield (row["components"].split("/"), fractions, float(row["T_K"]), 1e3 * float(row["rho_mol_dm3"]), in_si)
