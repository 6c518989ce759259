"""From cell grids to a Problem."""
