# Decks: their syntax, keys and units, the examples, and `etawake check`.
libprogram_la_SOURCES += \
	src/app/util/arena.c src/app/util/arena.h src/app/util/diagnostics.c src/app/util/diagnostics.h \
	src/app/util/text.c src/app/util/text.h src/app/util/number.c src/app/util/number.h \
	src/app/deck/scanner.c src/app/deck/scanner.h src/app/deck/namelist.c src/app/deck/namelist.h \
	src/app/deck/keys.c src/app/deck/keys.h src/app/deck/deck.h src/app/deck/bind.c src/app/deck/assign.c \
	src/app/deck/override.c src/app/deck/validate.c src/app/deck/write.c \
	src/app/deck/physics.c src/app/deck/physics.h src/app/deck/units.c src/app/deck/scales.c \
	src/app/deck/axes.c src/app/deck/axes.h src/app/deck/row.c src/app/deck/row.h \
	src/app/deck/points.c src/app/deck/points.h src/app/deck/problem.c src/app/deck/problem.h \
	src/app/deck/listing.c src/app/inspect/deck_summary.c src/app/run/estimate.c src/app/run/estimate.h

inputsdir = $(pkgdatadir)/inputs
dist_inputs_DATA = inputs/subsonic.nml inputs/supersonic.nml inputs/transects.nml \
	inputs/arcs.nml inputs/lorentzian.nml inputs/kappa.nml inputs/dust_argon.nml \
	inputs/proton_stopping.nml inputs/proton_helium.nml
dist_doc_DATA += docs/deck.md

check_PROGRAMS += tests/unit/test_point_files
python_tests += tests/e2e/test_check.py tests/e2e/test_deck_forms.py tests/e2e/test_deck_refusals.py \
	tests/e2e/test_examples.py
EXTRA_DIST += tests/e2e/deck_tools.py

# tests/fuzz/run builds these, with clang.
EXTRA_PROGRAMS = tests/fuzz/fuzz_deck tests/fuzz/fuzz_points
tests_fuzz_fuzz_deck_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_fuzz_points_LDFLAGS = -fsanitize=fuzzer
EXTRA_DIST += tests/fuzz/run tests/fuzz/fuzz.h tests/fuzz/words.dict tests/fuzz/seeds
.PHONY: fuzzers
fuzzers: $(BUILT_SOURCES)
	$(MAKE) $(AM_MAKEFLAGS) tests/fuzz/fuzz_deck tests/fuzz/fuzz_points
