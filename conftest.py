"""For the tests, the notebooks and the examples alike."""

from refnb.capillary import compiler


def pytest_runtest_setup(item):
    """Otherwise, what a test prints and how long it takes would depend on what had run before it."""
    if not item.get_closest_marker("install"):
        compiler.compile_now()
