"""Explicit chygraphs: their storage, components, folding, merging and overlap."""
