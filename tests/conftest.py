from hypothesis import HealthCheck, settings

# Seeded, and with no deadline: a first call may build tables.
settings.register_profile(
    "refnb", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("refnb")
