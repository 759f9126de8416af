# Tiles, result files, `etawake run` and `etawake merge`.
libprogram_la_SOURCES += \
	src/grid/allocation.c src/grid/allocation.h src/grid/compute.c src/grid/compute.h \
	src/grid/layout.c src/grid/layout.h src/grid/tally.c src/grid/tally.h \
	src/store/amount.c src/store/amount.h src/store/checkpoint.c src/store/checkpoint.h \
	src/store/checksum.c src/store/checksum.h src/store/claim.c src/store/claim.h \
	src/store/describe.c src/store/describe.h src/store/disk.c src/store/disk.h \
	src/store/draft.c src/store/draft.h src/store/hdf.c src/store/hdf.h \
	src/store/merge.c src/store/merge.h src/store/merge_survey.c \
	src/store/reader.c src/store/reader.h src/store/record.c src/store/record.h \
	src/store/report.c src/store/report.h src/store/stop.c src/store/stop.h \
	src/store/ticker.c src/store/ticker.h \
	src/cli/merge.c src/cli/options.c src/cli/options.h src/cli/run.c src/cli/run.h \
	src/cli/run_messages.c src/cli/run_messages.h src/cli/run_problem.c \
	src/cli/run_sitting.c src/cli/run_sitting.h

# The commit, compiler and flags for /provenance. The header is touched only when they change.
BUILT_SOURCES += build_info.h
CLEANFILES += build_info.h
EXTRA_DIST += scripts/build-info
src/store/record.lo: build_info.h
build_info.h: always
	@$(SHELL) $(srcdir)/scripts/build-info $(srcdir) '$(CC)' "$$(echo $(AM_CFLAGS) $(CFLAGS))" >$@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi
.PHONY: always
always:

dist-hook:
	commit=$$($(SHELL) $(srcdir)/scripts/build-info $(srcdir)) && echo $$commit >$(distdir)/.commit

check_PROGRAMS += tests/unit/test_layout
python_tests += tests/e2e/test_format.py \
	tests/e2e/test_reference.py tests/e2e/test_restarts.py tests/e2e/test_run.py \
	tests/e2e/test_shards.py tests/e2e/test_stops.py
EXTRA_DIST += tests/e2e/run_tools.py tests/format_1
dist_doc_DATA += docs/output.md docs/restarts.md
