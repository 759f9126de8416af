# Commands that read a result: info, export and plot.
libprogram_la_SOURCES += src/cli/extrema.c src/cli/extrema.h src/cli/json.c src/cli/json.h \
	src/cli/blocks.c src/cli/blocks.h src/cli/names.c src/cli/names.h \
	src/cli/info.c src/cli/info.h src/cli/info_json.c src/cli/info_text.c \
	src/cli/export.c src/cli/export.h src/cli/export_text.c src/cli/export_xdmf.c \
	src/cli/plot.c

# Installed even if configure found no Python, since ETAWAKE_PYTHON can name one later.
plotdir = $(pkgdatadir)/python
dist_plot_DATA = scripts/plot.py scripts/paper_figures.py
plotpackagedir = $(plotdir)/etawake_plot
dist_plotpackage_DATA = scripts/etawake_plot/__init__.py scripts/etawake_plot/colours.py \
	scripts/etawake_plot/curves.py scripts/etawake_plot/figures.py scripts/etawake_plot/maps.py \
	scripts/etawake_plot/marks.py scripts/etawake_plot/quantities.py \
	scripts/etawake_plot/result.py scripts/etawake_plot/sweeps.py scripts/etawake_plot/view.py

BUILT_SOURCES += plot_paths.h
CLEANFILES += plot_paths.h
plot_paths.h: Makefile
	$(AM_V_GEN)printf '#define %s "%s"\n' CONFIGURED_PYTHON '$(PYTHON)' \
	    INSTALLED_SCRIPTS '$(plotdir)' SOURCE_SCRIPTS '$(abs_srcdir)/scripts' \
	    BUILD_FOLDER '$(abs_builddir)' >$@

check_PROGRAMS += tests/unit/test_json
python_tests += tests/e2e/test_info.py tests/e2e/test_export.py tests/e2e/test_plot.py
EXTRA_DIST += tests/e2e/inspect_tools.py
dist_doc_DATA += docs/figures.md docs/wake.png
