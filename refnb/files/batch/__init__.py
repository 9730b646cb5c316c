"""A spreadsheet of capillary tubes, solved row by row."""

from refnb.files.batch.results import Batch, solve_batch

__all__ = ["Batch", "solve_batch"]
