"""Running the whole conformance kit on one plug-in."""

from mse_core.testing import conformance_checks


def failures(plugin, **settings):
    """Return the verdicts of the checks that fail, by name."""
    verdicts = [check.verdict() for check in conformance_checks(plugin, **settings)]
    return {verdict.name: verdict for verdict in verdicts if verdict.status == "failed"}
