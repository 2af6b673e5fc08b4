"""The outputs as attributes. tools/declare_outputs.py writes this file from kernel/codes.h."""

from typing import TYPE_CHECKING, Any

from hfctab._api.outputs import HoldsValues, Value
from hfctab._base.names import Phase, Source

if TYPE_CHECKING:
    from hfctab._api.outputs import Member


class Outputs(HoldsValues[Value]):
    """The base of State that declares its attributes."""

    __slots__ = ()

    T: Value
    """The temperature, in K."""
    p: Value
    """The pressure, in Pa."""
    rho: Value
    """The density, in kg/m3."""
    h: Value
    """The specific enthalpy, in J/kg."""
    s: Value
    """The specific entropy, in J/(kg K)."""
    u: Value
    """The specific internal energy, in J/kg."""
    q: Value
    """The vapour mass fraction."""
    g: Value
    """The specific Gibbs energy, in J/kg."""
    Z: Value
    """The compressibility factor."""
    cv: Value
    """The specific isochoric heat capacity, in J/(kg K)."""
    cp: Value
    """The specific isobaric heat capacity, in J/(kg K)."""
    w: Value
    """The speed of sound, in m/s."""
    phase: "Member[Phase]"
    """The phase."""
    source: "Member[Source]"
    """The route that answered."""
    viscosity: Value
    """The dynamic viscosity, in Pa s."""
    conductivity: Value
    """The thermal conductivity, in W/(m K)."""
    prandtl: Value
    """The Prandtl number."""
    surface_tension: Value
    """The surface tension, in N/m."""
    w_equilibrium: Value
    """The equilibrium speed of sound, in m/s."""
    expansion_coefficient: Value
    """The isobaric expansion coefficient, in 1/K."""
    compressibility: Value
    """The isothermal compressibility, in 1/Pa."""
    void_fraction: Value
    """The void fraction."""
    q_extended: Value
    """The vapour fraction extended beyond saturation."""
    superheat: Value
    """The superheat, in K."""
    subcooling: Value
    """The subcooling, in K."""
    T_dew: Value
    """The dew temperature, in K."""
    T_bubble: Value
    """The bubble temperature, in K."""
    v: Value
    """The specific volume, in m3/kg."""
    rho_liquid: Value
    """The density in the liquid phase, in kg/m3."""
    rho_vapor: Value
    """The density in the vapour phase, in kg/m3."""
    h_liquid: Value
    """The specific enthalpy in the liquid phase, in J/kg."""
    h_vapor: Value
    """The specific enthalpy in the vapour phase, in J/kg."""
    cp_liquid: Value
    """The specific isobaric heat capacity in the liquid phase, in J/(kg K)."""
    cp_vapor: Value
    """The specific isobaric heat capacity in the vapour phase, in J/(kg K)."""
    viscosity_liquid: Value
    """The dynamic viscosity in the liquid phase, in Pa s."""
    viscosity_vapor: Value
    """The dynamic viscosity in the vapour phase, in Pa s."""
    conductivity_liquid: Value
    """The thermal conductivity in the liquid phase, in W/(m K)."""
    conductivity_vapor: Value
    """The thermal conductivity in the vapour phase, in W/(m K)."""
    prandtl_liquid: Value
    """The Prandtl number in the liquid phase."""
    prandtl_vapor: Value
    """The Prandtl number in the vapour phase."""
    x_liquid: Any
    """The fraction in the liquid phase, for each component."""
    x_vapor: Any
    """The fraction in the vapour phase, for each component."""
    fugacity: Any
    """The fugacity, for each component, in Pa."""

    # The derivative of a by b at constant c is named da_db_c.
    dT_dp_rho: Value
    dT_dp_h: Value
    dT_dp_s: Value
    dT_dp_u: Value
    dT_dp_q: Value
    dT_drho_p: Value
    dT_drho_h: Value
    dT_drho_s: Value
    dT_drho_u: Value
    dT_drho_q: Value
    dT_dh_p: Value
    dT_dh_rho: Value
    dT_dh_s: Value
    dT_dh_u: Value
    dT_dh_q: Value
    dT_ds_p: Value
    dT_ds_rho: Value
    dT_ds_h: Value
    dT_ds_u: Value
    dT_ds_q: Value
    dT_du_p: Value
    dT_du_rho: Value
    dT_du_h: Value
    dT_du_s: Value
    dT_du_q: Value
    dT_dq_p: Value
    dT_dq_rho: Value
    dT_dq_h: Value
    dT_dq_s: Value
    dT_dq_u: Value
    dp_dT_rho: Value
    dp_dT_h: Value
    dp_dT_s: Value
    dp_dT_u: Value
    dp_dT_q: Value
    dp_drho_T: Value
    dp_drho_h: Value
    dp_drho_s: Value
    dp_drho_u: Value
    dp_drho_q: Value
    dp_dh_T: Value
    dp_dh_rho: Value
    dp_dh_s: Value
    dp_dh_u: Value
    dp_dh_q: Value
    dp_ds_T: Value
    dp_ds_rho: Value
    dp_ds_h: Value
    dp_ds_u: Value
    dp_ds_q: Value
    dp_du_T: Value
    dp_du_rho: Value
    dp_du_h: Value
    dp_du_s: Value
    dp_du_q: Value
    dp_dq_T: Value
    dp_dq_rho: Value
    dp_dq_h: Value
    dp_dq_s: Value
    dp_dq_u: Value
    drho_dT_p: Value
    drho_dT_h: Value
    drho_dT_s: Value
    drho_dT_u: Value
    drho_dT_q: Value
    drho_dp_T: Value
    drho_dp_h: Value
    drho_dp_s: Value
    drho_dp_u: Value
    drho_dp_q: Value
    drho_dh_T: Value
    drho_dh_p: Value
    drho_dh_s: Value
    drho_dh_u: Value
    drho_dh_q: Value
    drho_ds_T: Value
    drho_ds_p: Value
    drho_ds_h: Value
    drho_ds_u: Value
    drho_ds_q: Value
    drho_du_T: Value
    drho_du_p: Value
    drho_du_h: Value
    drho_du_s: Value
    drho_du_q: Value
    drho_dq_T: Value
    drho_dq_p: Value
    drho_dq_h: Value
    drho_dq_s: Value
    drho_dq_u: Value
    dh_dT_p: Value
    dh_dT_rho: Value
    dh_dT_s: Value
    dh_dT_u: Value
    dh_dT_q: Value
    dh_dp_T: Value
    dh_dp_rho: Value
    dh_dp_s: Value
    dh_dp_u: Value
    dh_dp_q: Value
    dh_drho_T: Value
    dh_drho_p: Value
    dh_drho_s: Value
    dh_drho_u: Value
    dh_drho_q: Value
    dh_ds_T: Value
    dh_ds_p: Value
    dh_ds_rho: Value
    dh_ds_u: Value
    dh_ds_q: Value
    dh_du_T: Value
    dh_du_p: Value
    dh_du_rho: Value
    dh_du_s: Value
    dh_du_q: Value
    dh_dq_T: Value
    dh_dq_p: Value
    dh_dq_rho: Value
    dh_dq_s: Value
    dh_dq_u: Value
    ds_dT_p: Value
    ds_dT_rho: Value
    ds_dT_h: Value
    ds_dT_u: Value
    ds_dT_q: Value
    ds_dp_T: Value
    ds_dp_rho: Value
    ds_dp_h: Value
    ds_dp_u: Value
    ds_dp_q: Value
    ds_drho_T: Value
    ds_drho_p: Value
    ds_drho_h: Value
    ds_drho_u: Value
    ds_drho_q: Value
    ds_dh_T: Value
    ds_dh_p: Value
    ds_dh_rho: Value
    ds_dh_u: Value
    ds_dh_q: Value
    ds_du_T: Value
    ds_du_p: Value
    ds_du_rho: Value
    ds_du_h: Value
    ds_du_q: Value
    ds_dq_T: Value
    ds_dq_p: Value
    ds_dq_rho: Value
    ds_dq_h: Value
    ds_dq_u: Value
    du_dT_p: Value
    du_dT_rho: Value
    du_dT_h: Value
    du_dT_s: Value
    du_dT_q: Value
    du_dp_T: Value
    du_dp_rho: Value
    du_dp_h: Value
    du_dp_s: Value
    du_dp_q: Value
    du_drho_T: Value
    du_drho_p: Value
    du_drho_h: Value
    du_drho_s: Value
    du_drho_q: Value
    du_dh_T: Value
    du_dh_p: Value
    du_dh_rho: Value
    du_dh_s: Value
    du_dh_q: Value
    du_ds_T: Value
    du_ds_p: Value
    du_ds_rho: Value
    du_ds_h: Value
    du_ds_q: Value
    du_dq_T: Value
    du_dq_p: Value
    du_dq_rho: Value
    du_dq_h: Value
    du_dq_s: Value
    dq_dT_p: Value
    dq_dT_rho: Value
    dq_dT_h: Value
    dq_dT_s: Value
    dq_dT_u: Value
    dq_dp_T: Value
    dq_dp_rho: Value
    dq_dp_h: Value
    dq_dp_s: Value
    dq_dp_u: Value
    dq_drho_T: Value
    dq_drho_p: Value
    dq_drho_h: Value
    dq_drho_s: Value
    dq_drho_u: Value
    dq_dh_T: Value
    dq_dh_p: Value
    dq_dh_rho: Value
    dq_dh_s: Value
    dq_dh_u: Value
    dq_ds_T: Value
    dq_ds_p: Value
    dq_ds_rho: Value
    dq_ds_h: Value
    dq_ds_u: Value
    dq_du_T: Value
    dq_du_p: Value
    dq_du_rho: Value
    dq_du_h: Value
    dq_du_s: Value
