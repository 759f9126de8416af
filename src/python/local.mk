# Installed even if configure found no Python, since ETAWAKE_PYTHON can name one later.
plotdir = $(pkgdatadir)/python
dist_plot_DATA = src/python/plot.py scripts/paper_figures.py
EXTRA_DIST += scripts/plot_curve.py

packagedir = $(plotdir)/etawake
dist_package_DATA = src/python/etawake/__init__.py src/python/etawake/launch.py

include src/python/etawake/plot/local.mk
