"""Published correlations for single fluids, apart from the package's general models."""

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike, NDArray

from hfctab._base.errors import PropertyError
from hfctab._base.labels import matched_by_label

__all__ = ["r507a_liquid_viscosity"]

_R = 8.314472  # J/(mol K)
_R507A_MOLAR_MASS = 0.0988592  # kg/mol
_R507A_T_MIN, _R507A_T_MAX = 253.0, 293.5  # The measured isotherms run from 253.26 to 293.33 K.

# The density of R507A in kg/m3 as quadratics in T - 273.15 K, within 0.4 kg/m3 of the equation of state.
_R507A_SATURATED_DENSITY = (1156.324, -3.92514, -1.43323e-2)
_R507A_DENSITY_AT_10_MPA = (1205.762, -3.16556, -5.88587e-3)
_DENSITY_SLACK = 1.2  # That equation is uncertain by 0.1 %, or so many kg/m3.


def _refuse(outside: NDArray[np.bool_], name: str, unit: str, *values_low_high: ArrayLike) -> None:
    if not outside.any():
        return
    index = tuple(int(i) for i in np.argwhere(outside)[0])
    value, low, high = (np.broadcast_to(array, outside.shape)[index] for array in values_low_high)
    first = index[0] if len(index) == 1 else index
    where = f"; {outside.sum()} of {outside.size} points, the first at index {first}" if index else ""
    raise PropertyError(
        f"{name} = {value:g} {unit} is outside {low:g} to {high:g} {unit}: "
        f"the R507A correlation holds for liquid from 253 to 293 K, up to 10 MPa{where}"
    )


def r507a_liquid_viscosity(T: ArrayLike, rho: ArrayLike) -> float | NDArray[np.float64]:
    """The viscosity of liquid R507A, from the hard-sphere correlation of Avelino et al. (2008).

    The correlation reproduces its authors' vibrating-wire measurements to about 0.2 %.

    Args:
        T: The temperature in K, as a number or an array.
        rho: The density in kg/m3, which broadcasts with T.

    Returns:
        The viscosity in Pa s. It is NaN where an input is.

    Raises:
        PropertyError: T is outside 253 to 293.5 K, or rho is not between the saturated liquid's and that at 10 MPa.
    """
    T, rho = np.broadcast_arrays(*(np.asarray(values, float) for values in matched_by_label(T=T, rho=rho).values()))
    _refuse((T < _R507A_T_MIN) | (T > _R507A_T_MAX), "T", "K", T, _R507A_T_MIN, _R507A_T_MAX)
    lowest = polyval(T - 273.15, _R507A_SATURATED_DENSITY) - _DENSITY_SLACK
    highest = polyval(T - 273.15, _R507A_DENSITY_AT_10_MPA) + _DENSITY_SLACK
    _refuse((rho < lowest) | (rho > highest), "rho", "kg/m3", rho, lowest, highest)

    # Eq. 1, 2 and 4 of the source, with the molar volume V and the close-packed volume V0 in m3/mol:
    # ln(6.035e8 eta V^(2/3) / sqrt(M R T)) is a quartic in V0/(V - V0). Its powers are positive; the
    # negative sign in the source's text misses the measurements by 109 %.
    V = _R507A_MOLAR_MASS / rho
    V0 = 1e-6 * polyval(T, (47.02, 5.747e-2, -1.524e-4))
    reduced = np.exp(polyval(V0 / (V - V0), (1.73484, 0.20853, 0.19403, 0.12037, -0.05353)))
    viscosity = reduced * np.sqrt(_R507A_MOLAR_MASS * _R * T) / (6.035e8 * V ** (2 / 3))
    return viscosity if viscosity.ndim else float(viscosity)
