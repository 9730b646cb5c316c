"""Published formulas for choked flow in an adiabatic tube. Each is a module with a `solve`."""

# Module name, which is also its `method` -> its label. Solvers, batch files and pages all read this list.
CORRELATIONS = {"eideyus": "Eideyus and Koshelev", "wolf": "Wolf (ASHRAE)"}
