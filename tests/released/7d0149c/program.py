"""A user's program: calls that, between them, give every keyword of the solvers a value of its own."""

from dataclasses import replace

import refnb
from refnb import capillary, doe, fins, separator, thermosiphon
from refnb.capillary import Exchanger, zhao
from refnb.thermosiphon import Evaporator, Line, Loop, Pump

TUBE = {"diameter": 0.8e-3, "length": 3}
COOLER = {"t_cond": 318.15, "t_evap": 263.15, "subcooling": 5}
FRIDGE = {"t_cond": 318.15, "t_evap": 249.85, "subcooling": 2}
MODEL = {"roughness": 2e-6, "entrance_loss": 0.8, "friction": "blasius", "viscosity": "mcadams"}
JOINED = Exchanger(start=0.5, length=1.5, suction_diameter=6e-3)
LATERAL = replace(JOINED, t_suction_in=268.15)
CONCENTRIC = replace(LATERAL, layout="concentric", outer_diameter=2e-3, t_ambient=300, films="yin")
OPTIMIZED = {"diameter": 0.66e-3, "suction_diameter": 6e-3, "t_suction_in": 255.15, **FRIDGE}
COMPRESSOR = {"displacement": 1e-3 / 3.6, "volumetric_efficiency": 0.7}
RIG = {"length": 3, "p_in": 11e5, "p_out": 1.2e5, "t_gas": 300, "roughness": 2e-6, "entrance_loss": 1}
SETTLING = {"droplet_diameter": 2e-4, "method": "handbook"}
DUTY = {"t_sat": 263.15, "capacity": 5e5, "t_feed": 300.0, "circulation_ratio": 3, **SETTLING}
DUTY |= {"min_inlet_diameter": 0.1, "margin": 0.3, "surge_volume": 0.2, "min_level": 0.1, "residence_time": 3}
DEMISTER = {"t_sat": 263.15, "vapor_flow": 0.5, "method": "shortcut", "ks": 0.08, "demister": True}
HORIZONTAL = {"fill": 0.4, "vapor_velocity": 1.2, "inlets": 2, "drop_leg": True, "aspect_ratio": 5}
DRUM = separator.Vessel("horizontal", diameter=0.9, length=4, fill=0.4, inlets=2, nozzle_span=1.6)
LOOP = Loop(
    "R717",
    t_sat=268.15,
    capacity=4e5,
    liquid_head=2.5,
    downcomer=Line("DN65", run=1, elbows=2, gate_valves=1, contractions=1, other_losses=0.3),
    evaporator=Evaporator(
        capacity=4e5, pressure_drop=6e3, height=1.1, quality=0.7, port_drop=1e3, volume=0.06
    ),
    riser=Line(0.11, length=3.5, long_bends=1, angle_valves=1, expansions=1),
    return_height=0.4,
    valve_coefficient=2,
    method="friedel",
    max_temperature_rise=1.5,
)
PUMPED = replace(LOOP, pump=Pump(depth=1.5, suction=Line("DN65", run=0.5, elbows=1), npsh_required=0.5))
FACTORS = ["fin_diameter", "pitch", "thickness"]


def properties():
    fluid = refnb.refrigerant("R407C")
    yield fluid.saturation(t=270, dew=True)
    yield fluid.saturation(p=[3e5, 9e5])
    yield fluid.state(p=3e5, t=290)
    yield fluid.state(p=3e5, h=3e5)
    yield fluid.state(p=15e5, s=1800)
    yield [getattr(fluid, name) for name in ("molar_mass", "p_critical", "t_critical", "p_min", "p_max")]
    yield refnb.mixture({"R22": 0.2, "R152a": 0.8}, basis="mole").saturation(t=273.15)


def tubes():
    for method in ("distributed", "fast", "zhao", "eideyus", "wolf"):
        yield capillary.rate("R134a", **TUBE, **COOLER, **MODEL, method=method)
        yield capillary.size("R22", diameter=1e-3, mass_flow=3e-3, **COOLER, method=method).profile()
    for method in ("distributed", "fast", "zhao"):
        for inlet in ({}, {"quality": 0.1}, {"superheat": 10}, {"t_in": 305}):
            yield capillary.rate("R290", **TUBE, p_in=15e5, p_out=3e5, **inlet, method=method)
        for exchanger in (LATERAL, CONCENTRIC):
            yield capillary.rate("R600a", **TUBE, **FRIDGE, exchanger=exchanger, method=method)
            yield capillary.size(
                "R600a", diameter=0.7e-3, mass_flow=4e-4, **FRIDGE, exchanger=exchanger, method=method
            ).profile()
    yield capillary.rate("R134a", **TUBE, **COOLER, exchanger=LATERAL, method="zhao", coefficients="printed")
    many = capillary.rate("R134a", diameter=[[7e-4], [9e-4]], length=[-1, 2], **COOLER, errors="coerce")
    yield many.to_frame()
    yield many.profile((1, 1))


def correlations():
    paper, fit = capillary.eideyus.published_correlation("R22"), capillary.fit_correlation("R290", runs=60)
    for correlation in (paper, fit.correlation):
        yield correlation.mass_flow(**TUBE, t_cond=318.15, subcooling=5, roughness=2e-6)
        yield correlation.length(diameter=1e-3, mass_flow=2e-3, p_in=15e5, quality=0.1)
    yield fit.table
    yield fit.experiment
    yield zhao.fit_volume("R134a", p_low=6e5, p_high=12e5)
    yield zhao.printed_fit("R12").volume(8e5, 260e3)


def optimizer():
    best = capillary.optimize_exchanger("R600a", capacity=130, humidity=0.6, **OPTIMIZED)
    yield best
    yield best.try_design(start=0.2, exchanger_length=0.4)
    yield best.design_map()
    yield best.trade_off()
    limits = {"max_exchanger_length": 1.8, "max_length": 7, "min_inlet_length": 0.3, "min_outlet_length": 0.1}
    limits |= {"t_ambient": 300, "insulated": True, "t_suction_max": 298, "allow_recondensation": True}
    yield capillary.optimize_exchanger("R134a", mass_flow=8e-4, **OPTIMIZED, **limits, **MODEL)
    yield capillary.optimize_exchanger(**capillary.yin_case("R12"))


def design():
    limits = {"min_length": 0.8, "max_length": 4, "max_tubes": 3}
    yield capillary.select("R134a", capacity=900, superheat=5, bores="inch", **limits, **COOLER, **MODEL)
    yield capillary.select("R600a", capacity=130, bores=[6e-4, 7e-4], exchanger=JOINED, **FRIDGE)
    yield capillary.select("R290", capacity=300, method="fast", **COOLER).to_frame()
    yield capillary.equivalent_length("R134a", **TUBE, **COOLER, **MODEL, new_diameter=9e-4, method="fast")
    yield capillary.equivalent_length(
        "R1234yf", **TUBE, **FRIDGE, new_fluid="R134a", superheat=4, exchanger=JOINED
    )
    spread = {"diameter_tolerance": 2e-5, "length_tolerance": 0.02, "roughness_tolerance": 2e-7}
    spread |= {"distribution": "uniform", "samples": 100, "seed": 3}
    yield capillary.flow_spread("R134a", **TUBE, **COOLER, **MODEL, **spread, exchanger=LATERAL)
    for inlet in ({"quality": 0.1}, {"superheat": 10}, {"t_in": 305}):
        yield capillary.flow_spread("R290", **TUBE, p_in=15e5, p_out=3e5, **inlet, samples=100)
    yield capillary.flow_spread(
        "R134a", **TUBE, **COOLER, samples=100, method="zhao", coefficients="printed", errors="raise"
    )
    point = capillary.balance_point(
        "R134a", **TUBE, **COMPRESSOR, **MODEL, t_cond=[308.15, 318.15, 500], subcooling=5, errors="coerce"
    )
    yield point
    yield point.curves([250, 260])
    gas = {"superheat": 5, "t_compressor_in": 300, "tubes": 2, "method": "fast"}
    for exchanger in (JOINED, LATERAL):
        yield capillary.balance_point(
            "R600a", diameter=6e-4, length=3, **COMPRESSOR, t_cond=318.15, exchanger=exchanger, **gas
        )
    yield capillary.nitrogen_flow(diameter=0.8e-3, **RIG)
    yield capillary.effective_bore(volume_flow=1.2e-4, **RIG)
    yield capillary.effective_bore(mass_flow=1.5e-4, **RIG)


def separators():
    yield separator.settling("R717", t_sat=263.15, **SETTLING)
    yield separator.settling_velocity("R134a", t_sat=263.15, method="shortcut", ks=0.08, demister=True)
    yield separator.reentrainment_velocity("R744", t_sat=250)
    yield separator.drag_coefficient(30, method="handbook")
    for duty in (DUTY, DEMISTER):
        yield separator.size_vertical("R717", **duty, aspect_ratio=4)
        yield separator.size_horizontal("R717", **duty, **HORIZONTAL)
        yield separator.rate("R717", vessel=DRUM, **duty)


def loops():
    yield thermosiphon.riser("R134a", t_sat=270, diameter="DN80", quality=0.6, mass_flow=1, method="friedel")
    yield thermosiphon.pipe_bore("NPS 6 Sch 80")
    for loop in (thermosiphon.example(), LOOP):
        yield thermosiphon.balance(loop, 0.75)
        yield thermosiphon.solve(loop)
        yield thermosiphon.least_head(loop, circulation_ratio=1.5, margin=0.2)
        yield thermosiphon.riser_sizes(loop, quality=0.75)
        yield thermosiphon.inlet_valve(loop, 0.9)
        yield thermosiphon.part_load(loop)
        yield thermosiphon.size_separator(loop)
    yield thermosiphon.pump_duty(PUMPED, circulation_ratio=3, margin=0.1)
    yield thermosiphon.size_separator(LOOP, **DUTY, **HORIZONTAL)
    yield thermosiphon.size_separator(LOOP, orientation="vertical", **DEMISTER, aspect_ratio=4)


def experiments():
    yield doe.central_composite({"a": (0, 1), "b": (5, 9)}, center_runs=3, replicates=2, seed=4)
    fit = doe.fit(fins.experiment(), response="efficiency", factors=FACTORS, confidence=0.9)
    yield fit
    yield fit.predict(fins.experiment())
    yield fit.optimum(minimize=True)
    yield fit.reduced().coefficients
    yield fit.reduced(keep=["pitch"]).coefficients
    fin = {"fin_diameter": [11e-3, 13e-3], "pitch": 1.8e-3, "thickness": 0.46e-3}
    yield fins.rate(**fin, method="reduced")
    yield fins.rate(**fin, method="annular", root_diameter=6e-3, conductivity=380, film_coefficient=900)
    yield fins.implied_film_coefficient(conductivity=150)


PARTS = (properties, tubes, correlations, optimizer, design, separators, loops, experiments)
