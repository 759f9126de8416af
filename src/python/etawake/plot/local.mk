plotpackagedir = $(packagedir)/plot
dist_plotpackage_DATA = \
	src/python/etawake/plot/__init__.py src/python/etawake/plot/api.py \
	src/python/etawake/plot/benchmark.py src/python/etawake/plot/cases.py \
	src/python/etawake/plot/colours.py src/python/etawake/plot/columns.py \
	src/python/etawake/plot/command.py src/python/etawake/plot/comparing.py \
	src/python/etawake/plot/curves.py src/python/etawake/plot/cuts.py \
	src/python/etawake/plot/difference.py src/python/etawake/plot/figures.py \
	src/python/etawake/plot/film.py src/python/etawake/plot/gallery.py \
	src/python/etawake/plot/in_memory.py src/python/etawake/plot/keys.py \
	src/python/etawake/plot/labels.py src/python/etawake/plot/lettering.py \
	src/python/etawake/plot/maps.py src/python/etawake/plot/marks.py \
	src/python/etawake/plot/options.py src/python/etawake/plot/overlays.py \
	src/python/etawake/plot/page.py src/python/etawake/plot/panels.py \
	src/python/etawake/plot/paper.py src/python/etawake/plot/quantities.py \
	src/python/etawake/plot/result.py src/python/etawake/plot/sheets.py \
	src/python/etawake/plot/spike.py src/python/etawake/plot/stored_deck.py \
	src/python/etawake/plot/style.py src/python/etawake/plot/sweep_maps.py \
	src/python/etawake/plot/sweeps.py src/python/etawake/plot/table.py \
	src/python/etawake/plot/thinning.py src/python/etawake/plot/titles.py \
	src/python/etawake/plot/units.py src/python/etawake/plot/view.py \
	src/python/etawake/plot/whole_file.py src/python/etawake/plot/window.py \
	src/python/etawake/plot/conditions.py src/python/etawake/plot/defaults.py \
	src/python/etawake/plot/density.py src/python/etawake/plot/shading.py \
	src/python/etawake/plot/side_cuts.py src/python/etawake/plot/slants.py \
	src/python/etawake/plot/dispersion.py \
	src/python/etawake/plot/distributions.py src/python/etawake/plot/options.txt

# Users' scripts also import the plots under this name.
plotaliasdir = $(plotdir)/etawake_plot
plotalias_DATA = $(dist_plotpackage_DATA)

# The program's table of the options.
EXTRA_DIST += scripts/plot-options.awk
BUILT_SOURCES += plot_options.h
CLEANFILES += plot_options.h
plot_options.h: scripts/plot-options.awk src/python/etawake/plot/options.txt
	$(AM_V_GEN)$(AWK) -f $(srcdir)/scripts/plot-options.awk \
	    $(srcdir)/src/python/etawake/plot/options.txt >$@.new && mv $@.new $@
