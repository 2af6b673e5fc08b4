"""The published constants of the transport model, and the values from which its fit starts."""

from fits import eos_inputs
from fits.transport_kernel import Coefficients

# eps/kB in K, sigma in nm, xi0 in nm, Gamma, qD in 1/nm, Tref in K; surface tension: A in N/m, n, Tc in K
_FLUIDS = {
    "R32": (289.65, 0.410, 0.194, 0.0496, 1.791, 526.883, 0.07147, 1.246, 351.255),
    "R125": (237.077, 0.523, 0.194, 0.0496, 1.714, 508.748, 0.05252, 1.237, 339.173),
    "R134a": (288.82, 0.506, 0.194, 0.0496, 1.892, 561.411, 0.05801, 1.241, 374.21),
    "R143a": (301.76, 0.483, 0.193, 0.055, 4.348, 518.79, 0.0537, 1.25, 345.857),
    "R152a": (354.84, 0.461, 0.1894, 0.0487, 2.288, 579.617, 0.05808, 1.2115, 386.411),
}
_PAIRS = ("R32/R125", "R32/R134a", "R125/R134a", "R125/R143a", "R134a/R143a", "R134a/R152a")

_SOURCES = {
    "generator": "python -m fits.transport; molar SI units; kernel/transport.h explains each member",
    "form": "after Yang, Xiao, May, Bell (2021); Yang, Kim, May, Bell (2021); Olchowy and Sengers (1989)",
    "collision, eucken, *_viscosity, conductivity, cutoff": "fitted to the pure fluids of CoolProp 8.1",
    "xi0, gamma, reference_T": "as used by Yang, Kim, May and Bell (2021)",
    "molar_mass, critical_p, critical_rho": "the equations of state of the pure fluids",
    "surface_tension, critical_T": "Mulero et al. (2012 and 2014)",
    "critical_T of a pair, ternary_critical_T": "fitted to the critical points of Lemmon and Jacobsen (2004)",
}


def starting_coefficients() -> Coefficients:
    """A fresh set in the layout of hfctab/data/transport.json, with every binary term zero."""
    fluids = {
        name: {
            "molar_mass": eos_inputs.composition(name).molar_mass,
            "collision": [eps, sigma * 1e-9],
            "eucken": [1.32, 0.0],
            "gas_viscosity": [0.2, 0.3, 0.8],
            "dense_viscosity": [-0.7, 0.7, 0.0, 0.0, 0.0],
            "conductivity": [2.0, 0.0, 0.0, 0.1, 0.0, 0.0],
            "critical_T": Tc,
            "critical_p": round(eos_inputs.exact(name).critical.p, -2),
            "critical_rho": round(eos_inputs.exact(name).critical.rho / eos_inputs.exact(name).molar_mass),
            "reference_T": reference_T,
            "xi0": xi0 * 1e-9,
            "gamma": gamma,
            "cutoff": cutoff * 1e9,
            "surface_tension": [A, n],
        }
        for name, (eps, sigma, xi0, gamma, cutoff, reference_T, A, n, Tc) in _FLUIDS.items()
    }
    pairs = {
        name: {
            "source": "no data",
            "viscosity": [0.0] * 3,
            "conductivity": [0.0] * 4,
            "critical_T": [0.0] * 3,
        }
        for name in _PAIRS
    }
    return {"sources": dict(_SOURCES), "fluids": fluids, "pairs": pairs, "ternary_critical_T": {}}
