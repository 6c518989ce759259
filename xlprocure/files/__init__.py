"""Grids from files, and sheet descriptions to files."""
