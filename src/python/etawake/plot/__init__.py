"""Figures of the files that etawake writes. `figures.draw` is the way in."""
