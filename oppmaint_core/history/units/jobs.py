"""This module has moved."""

from oppmaint_core.history.exports.versions import JOB_SEPARATOR

__all__ = ["JOB_SEPARATOR"]
