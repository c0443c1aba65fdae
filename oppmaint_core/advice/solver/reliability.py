"""The former home of `at_least`."""

from oppmaint_core.advice.lasting.k_out_of_n import at_least

__all__ = ["at_least"]
