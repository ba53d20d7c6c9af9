"""The conformance kit: named checks that any plug-in must pass. It does not need pytest."""

from mse_core.testing.suite import Check, Verdict, conformance_checks

__all__ = ["Check", "Verdict", "conformance_checks"]
