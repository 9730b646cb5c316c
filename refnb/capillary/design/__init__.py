"""A tube in its refrigeration cycle: selecting it, replacing it, and checking it."""
