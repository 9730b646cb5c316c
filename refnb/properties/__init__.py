"""Refrigerants by name, and their properties from tables that CoolProp fills once."""

from refnb.properties.fluid import FluidLike, Refrigerant, is_cached, mixture, refrigerant
from refnb.properties.names import refrigerant_names
from refnb.properties.states import Saturation, State
from refnb.signatures import shorten_signatures

__all__ = [
    "FluidLike",
    "Refrigerant",
    "Saturation",
    "State",
    "is_cached",
    "mixture",
    "refrigerant",
    "refrigerant_names",
]

shorten_signatures(__name__)
