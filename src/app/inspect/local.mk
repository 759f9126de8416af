# Commands that read a result: info, export and plot.
libprogram_la_SOURCES += src/lib/analysis/extrema.c src/lib/analysis/extrema.h src/app/util/json.c src/app/util/json.h \
	src/app/store/chunks.c src/app/store/chunks.h src/app/util/path.c src/app/util/path.h \
	src/app/inspect/info.c src/app/inspect/info.h src/app/inspect/info_json.c src/app/inspect/info_text.c \
	src/app/export/export.c src/app/export/export.h src/app/export/text.c src/app/export/xdmf.c \
	src/app/inspect/plot.c

# Installed even if configure found no Python, since ETAWAKE_PYTHON can name one later.
plotdir = $(pkgdatadir)/python
dist_plot_DATA = src/python/plot.py src/python/etawake/plot/paper.py
plotpackagedir = $(plotdir)/etawake_plot
dist_plotpackage_DATA = src/python/etawake/plot/__init__.py src/python/etawake/plot/colours.py \
	src/python/etawake/plot/curves.py src/python/etawake/plot/figures.py src/python/etawake/plot/maps.py \
	src/python/etawake/plot/marks.py src/python/etawake/plot/quantities.py \
	src/python/etawake/plot/result.py src/python/etawake/plot/sweeps.py src/python/etawake/plot/view.py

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
