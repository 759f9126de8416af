# The plots. Installed even if configure found no Python, since ETAWAKE_PYTHON can name one later.
plotdir = $(pkgdatadir)/python
dist_plot_DATA = src/python/plot.py scripts/paper_figures.py
EXTRA_DIST += scripts/plot_curve.py

packagedir = $(plotdir)/etawake
dist_package_DATA = src/python/etawake/__init__.py src/python/etawake/launch.py \
	src/python/etawake/errors.py src/python/etawake/results.py

include src/python/etawake/plot/local.mk

# The whole package: those files again, the binding, and its bridge to the program's code.
binding_sources = src/python/etawake/_arrays.py src/python/etawake/_labels.py \
	src/python/etawake/_library.py src/python/etawake/_origin.py \
	src/python/etawake/_problem.py src/python/etawake/_solver.py src/python/etawake/_structs.py \
	src/python/etawake/_worker.py src/python/etawake/deck.py \
	src/python/etawake/grains.py src/python/etawake/plasma.py src/python/etawake/py.typed \
	src/python/etawake/records.py src/python/etawake/special.py \
	src/python/etawake/species.py src/python/etawake/stopping.py src/python/etawake/wake.py
binding_sources += src/python/etawake/__main__.py src/python/etawake/_plot_command.py \
	src/python/etawake/examples.py
binding_sources += src/python/etawake/_files.py src/python/etawake/_table_note.py \
	src/python/etawake/force_table.py
binding_sources += src/python/etawake/_dust.py src/python/etawake/crystals.py
binding_sources += src/python/etawake/_fits.py src/python/etawake/_table_file.py \
	src/python/etawake/tabulated.py
EXTRA_DIST += $(binding_sources) pyproject.toml src/python/build_backend.py

# The bridge holds the reader of decks, and calls the shared library that Python has loaded. That is
# named behind Libtool's back, which would record this folder as the place to look for it.
_bridge_la_SOURCES = src/python/bridge/bridge.c src/python/bridge/bridge.h
_bridge_la_LIBADD = libreader.la libcommon.la -lm
EXTRA__bridge_la_DEPENDENCIES = libetawake.la
_bridge_la_LDFLAGS = -module -avoid-version -shared -export-symbols-regex '^bridge_' -no-undefined \
	-Wl,-L.libs,-letawake

if PYTHON_PACKAGE
bindingdir = $(pythondir)/etawake
binding_DATA = $(dist_package_DATA) $(binding_sources)
binding_LTLIBRARIES = _bridge.la
bindingplotdir = $(bindingdir)/plot
bindingplot_DATA = $(dist_plotpackage_DATA)
bindinginputsdir = $(bindingdir)/inputs
bindinginputs_DATA = $(dist_inputs_DATA)

# The loader's name for the library, which differs from system to system. Libtool records it.
library_record = libetawake.la
library_name = `sed -n "s/^dlname='\(.*\)'/\1/p" $(library_record)`

# PYTHONPATH=BUILD/python imports these links. A wheel holds the files that they lead to.
all-local: python/etawake/_library.txt
python/etawake/_library.txt: Makefile libetawake.la
	$(AM_V_GEN)rm -rf python && $(MKDIR_P) python/etawake/plot python/etawake/inputs
	$(AM_V_at)for file in $(binding_DATA) $(bindingplot_DATA); do \
	    $(LN_S) "$(abs_srcdir)/$$file" "$${file#src/}" || exit; \
	done
	$(AM_V_at)for file in $(bindinginputs_DATA); do \
	    $(LN_S) "$(abs_srcdir)/$$file" "python/etawake/$$file" || exit; \
	done
	$(AM_V_at)$(LN_S) ../../.libs/_bridge.so ../../.libs/$(library_name) python/etawake
	$(AM_V_at)echo $(library_name) >$@

# The way from the package to the library comes first, so that a staged or moved prefix works.
install-data-local:
	$(MKDIR_P) "$(DESTDIR)$(bindingdir)"
	from="$(bindingdir)" to="$(libdir)" name=$(library_name) up=; \
	while test "$${to#"$$from"/}" = "$$to" && test "$${from%/*}" != "$$from"; do \
	    case $$from in */) ;; *) up=../$$up ;; esac; from=$${from%/*}; \
	done; \
	printf "%s/$$name\n" "$$up$${to#"$$from"/}" "$$to" >"$(DESTDIR)$(bindingdir)/_library.txt"
	chmod 644 "$(DESTDIR)$(bindingdir)/_library.txt"

# Even an empty folder would be imported.
uninstall-hook:
	rm -f "$(DESTDIR)$(bindingdir)/_library.txt"
	rm -rf "$(DESTDIR)$(bindingplotdir)/__pycache__" "$(DESTDIR)$(bindingdir)/__pycache__"
	-rmdir "$(DESTDIR)$(bindingplotdir)" "$(DESTDIR)$(bindinginputsdir)" "$(DESTDIR)$(bindingdir)"

clean-local:
	rm -rf python
endif
