"""The parts of the pytest plugin, which `chardisplay.pytest_plugin` gathers."""
