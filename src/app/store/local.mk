libprogram_la_SOURCES += src/app/store/checkpoint.c src/app/store/checkpoint.h \
	src/app/store/chunks.c src/app/store/chunks.h src/app/store/describe.c src/app/store/describe.h \
	src/app/store/dusty_units.c src/app/store/dusty_units.h \
	src/app/store/findings.c src/app/store/findings.h src/app/store/hdf.c src/app/store/hdf.h src/app/store/lock.c src/app/store/lock.h \
	src/app/store/merge.c src/app/store/merge.h src/app/store/overwrite.c src/app/store/overwrite.h \
	src/app/store/partial_file.c src/app/store/partial_file.h src/app/store/reader.c \
	src/app/store/reader.h src/app/store/run_stats.c src/app/store/run_stats.h \
	src/app/store/shard_list.c src/app/store/shard_source.c src/app/store/shard_source.h \
	src/app/store/manifest.c src/app/store/manifest.h src/app/store/saved_tiles.c \
	src/app/store/saved_tiles.h src/app/store/seal.c src/app/store/seal.h \
	src/app/store/verify.c src/app/store/verify.h src/app/store/warnings.c src/app/store/warnings.h \
	src/app/store/sweep_columns.c src/app/store/sweep_columns.h \
	src/app/store/old_drag.c src/app/store/old_drag.h \
	src/app/store/case_files.c src/app/store/case_files.h src/app/store/draft.c \
	src/app/store/draft.h src/app/store/skeleton.c src/app/store/skeleton.h \
	src/app/store/species_tables.c src/app/store/species_tables.h \
	src/app/store/stamp.c src/app/store/stamp.h src/app/store/sweep_file.c \
	src/app/store/sweep_table.c src/app/store/sweep_table.h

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
