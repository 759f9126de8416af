libprogram_la_SOURCES += src/app/inspect/deck_summary.c src/app/inspect/deck_summary.h \
	src/app/inspect/file_summary.h src/app/inspect/info.c src/app/inspect/info.h \
	src/app/inspect/info_json.c src/app/inspect/info_text.c src/app/inspect/plot.c \
	src/app/inspect/plot.h src/app/inspect/stored_deck.c src/app/inspect/stored_deck.h

BUILT_SOURCES += plot_paths.h
CLEANFILES += plot_paths.h
plot_paths.h: Makefile
	$(AM_V_GEN)printf '#define %s "%s"\n' CONFIGURED_PYTHON '$(PYTHON)' \
	    INSTALLED_SCRIPTS '$(plotdir)' SOURCE_SCRIPTS '$(abs_srcdir)/src/python' \
	    BUILD_FOLDER '$(abs_builddir)' >$@
