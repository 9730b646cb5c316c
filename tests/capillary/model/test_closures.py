import math

import fluids
import ht
import numpy as np
import pytest
from fluids.two_phase_voidage import Cicchitti, Duckler, McAdams
from hypothesis import given
from hypothesis import strategies as st
from scipy import constants

from refnb.capillary import inputs
from refnb.capillary.model import closures, elementary, heat


@given(x=st.floats(-700, 700))
def test_the_inlined_log_and_exp_match_the_library(x):
    assert elementary.exp(x) == pytest.approx(math.exp(x), rel=1e-8, abs=0)
    assert elementary.log(math.exp(x)) == pytest.approx(x, abs=1e-8)


def test_codes_follow_the_declarations():
    assert list(inputs.FRICTION.options).index("blasius") == closures.BLASIUS
    assert list(inputs.VISCOSITY.options).index("mcadams") == closures.MCADAMS
    assert list(inputs.FILMS.options).index("yin") == closures.YIN_FILMS


@given(ln_reynolds=st.floats(0, 16), roughness=st.floats(0, 0.05))
def test_churchill_matches_fluids(ln_reynolds, roughness):
    reynolds = math.exp(ln_reynolds)
    ours = closures.friction_factor(closures.CHURCHILL, reynolds, roughness)
    assert ours == pytest.approx(fluids.Churchill_1977(reynolds, roughness), rel=2e-5)


@pytest.mark.parametrize("law", [closures.BLASIUS, closures.YIN_FRICTION])
def test_power_laws_give_way_to_laminar_flow(law):
    assert closures.friction_factor(law, 100.0, 0.0) == pytest.approx(0.64)


@given(quality=st.floats(0, 1))
def test_viscosities_match_fluids(quality):
    void_fraction = quality / 20 / (quality / 20 + (1 - quality) / 1200)
    expected = {
        closures.DUKLER: Duckler(quality, 2e-4, 1e-5, 1200, 20),
        closures.MCADAMS: McAdams(quality, 2e-4, 1e-5),
        closures.CICCHITTI: Cicchitti(quality, 2e-4, 1e-5),
    }
    for law, viscosity in expected.items():
        assert closures.mixture_viscosity(law, quality, void_fraction, 2e-4, 1e-5) == pytest.approx(viscosity)


@given(reynolds=st.floats(4000, 1e6), prandtl=st.floats(0.6, 20))
def test_gnielinski_matches_ht(reynolds, prandtl):
    expected = ht.turbulent_Gnielinski(reynolds, prandtl, (0.79 * math.log(reynolds) - 1.64) ** -2)
    assert closures.nusselt(closures.GNIELINSKI, reynolds, prandtl, 0.0, 1.0) == pytest.approx(expected)


def test_yins_laws_are_those_in_ht_and_the_paper():
    def nusselt(reynolds, prandtl, slenderness=0.0, t_ratio=1.0):
        return closures.nusselt(closures.YIN_FILMS, reynolds, prandtl, slenderness, t_ratio)

    gas = ht.turbulent_Gnielinski_smooth_1(6000, 0.8)
    assert nusselt(6000.0, 0.8) == pytest.approx(gas)
    assert nusselt(6000.0, 0.8, 1e-3, 0.9) == pytest.approx(gas * 1.01 * 0.9**0.45)
    assert nusselt(6000.0, 3.0) == pytest.approx(ht.turbulent_Gnielinski_smooth_2(6000, 3))
    assert nusselt(3e4, 0.8, 1e-3, 0.9) == pytest.approx(ht.turbulent_Colburn(3e4, 0.8), rel=1e-3)


@pytest.mark.parametrize("law", [closures.GNIELINSKI, closures.YIN_FILMS])
@pytest.mark.parametrize("prandtl", [0.8, 1.5, 4.0])
def test_films_rise_from_laminar_to_turbulent_without_a_jump(law, prandtl):
    films = np.array([closures.nusselt(law, re, prandtl, 2e-3, 1.0) for re in np.geomspace(1e3, 3e4, 2000)])
    assert films[0] == 3.66
    assert 0 <= np.diff(np.log(films)).min() < np.diff(np.log(films)).max() < 0.02


def test_the_air_constants_match_coolprop():
    from CoolProp.CoolProp import PropsSI

    density, viscosity, conductivity, cp = (PropsSI(name, "T", 290, "P", 101325, "Air") for name in "DVLC")
    rayleigh = constants.g / 290 * density**2 * cp / (viscosity * conductivity)
    assert (conductivity, rayleigh) == pytest.approx(
        (heat.AIR_CONDUCTIVITY, heat.AIR_RAYLEIGH_PER_K_M3), rel=0.01
    )
