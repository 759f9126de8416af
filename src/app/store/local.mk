# Tiles, result files, `etawake run` and `etawake merge`.
libprogram_la_SOURCES += \
	src/app/run/allocation.c src/app/run/allocation.h src/app/run/compute.c src/app/run/compute.h \
	src/app/grid/layout.c src/app/grid/layout.h src/app/grid/error_stats.c src/app/grid/error_stats.h \
	src/app/util/format.c src/app/util/format.h src/app/store/checkpoint.c src/app/store/checkpoint.h \
	src/app/store/checksum.c src/app/store/checksum.h src/app/store/lock.c src/app/store/lock.h \
	src/app/store/describe.c src/app/store/describe.h src/app/util/disk.c src/app/util/disk.h \
	src/app/store/partial_file.c src/app/store/partial_file.h src/app/store/hdf.c src/app/store/hdf.h \
	src/app/store/merge.c src/app/store/merge.h src/app/store/shard_list.c \
	src/app/store/reader.c src/app/store/reader.h src/app/store/run_stats.c src/app/store/run_stats.h \
	src/app/util/log.c src/app/util/log.h src/app/util/stop.c src/app/util/stop.h \
	src/app/util/timer_thread.c src/app/util/timer_thread.h \
	src/app/run/run_merge.c src/app/cli/options.c src/app/cli/options.h src/app/cli/run.c src/app/run/run_problem.h \
	src/app/run/messages.c src/app/run/messages.h src/app/run/run_problem.c \
	src/app/run/attempt.c src/app/run/attempt.h

# The commit, compiler and flags for /provenance. The header is touched only when they change.
BUILT_SOURCES += build_info.h
CLEANFILES += build_info.h
EXTRA_DIST += scripts/build-info
src/app/store/run_stats.lo: build_info.h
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
