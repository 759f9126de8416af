# Decks: their syntax, keys and units, the examples, and `etawake check`.
libprogram_la_SOURCES += \
	src/deck/arena.c src/deck/arena.h src/deck/diagnostics.c src/deck/diagnostics.h \
	src/deck/text.c src/deck/text.h src/deck/number.c src/deck/number.h \
	src/deck/scanner.c src/deck/scanner.h src/deck/namelist.c src/deck/namelist.h \
	src/deck/keys.c src/deck/keys.h src/deck/deck.h src/deck/bind.c src/deck/assign.c \
	src/deck/override.c src/deck/validate.c src/deck/write.c \
	src/deck/physics.c src/deck/physics.h src/deck/units.c src/deck/scales.c \
	src/deck/axes.c src/deck/axes.h src/deck/row.c src/deck/row.h \
	src/deck/points.c src/deck/points.h src/deck/problem.c src/deck/problem.h \
	src/deck/listing.c src/cli/check.c src/cli/estimate.c src/cli/estimate.h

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
