# Every test speaks TAP. A C test is tests/unit/NAME.c, listed in check_PROGRAMS; a Python test is
# tests/e2e/test_NAME.py, listed in python_tests.
check_LTLIBRARIES = libharness.la
libharness_la_SOURCES = tests/unit/harness.c tests/unit/harness.h tests/unit/cases.c \
	tests/unit/cases.h tests/unit/oracle.c tests/unit/oracle.h tests/unit/random_cases.c \
	tests/unit/random_cases.h tests/unit/promise.c tests/unit/promise.h \
	tests/unit/plain_transform.c tests/unit/plain_transform.h tests/unit/plain_sphere.c \
	tests/unit/plain_sphere.h
libharness_la_SOURCES += tests/unit/plain_dielectric.c tests/unit/plain_dielectric.h
libharness_la_SOURCES += tests/unit/plain_orbits.c tests/unit/plain_orbits.h
libharness_la_SOURCES += tests/unit/problem_cases.c tests/unit/problem_cases.h
libharness_la_SOURCES += tests/unit/bunch_cases.c tests/unit/bunch_cases.h
libharness_la_SOURCES += tests/unit/crossed_cases.c tests/unit/crossed_cases.h
libharness_la_SOURCES += tests/unit/force_cases.c tests/unit/force_cases.h
LDADD = libharness.la libprogram.la $(core_libs) $(HDF5_LIBS)

# The longest come first, so that no core is idle at the end.
check_PROGRAMS = tests/unit/test_transform_tolerance tests/unit/test_crossed \
	tests/unit/test_crossed_drag tests/unit/test_oblique_tolerance
check_PROGRAMS += tests/unit/test_api tests/unit/test_cancel tests/unit/test_collisional \
	tests/unit/test_eta tests/unit/test_float_state tests/unit/test_json tests/unit/test_layout \
	tests/unit/test_matrix tests/unit/test_plasma \
	tests/unit/test_point_files tests/unit/test_rings tests/unit/test_romberg tests/unit/test_simd \
	tests/unit/test_spectral tests/unit/test_spectral_cold tests/unit/test_spectral_grids \
	tests/unit/test_spectral_tolerance tests/unit/test_tolerance tests/unit/test_waves
check_PROGRAMS += tests/unit/test_drag_shares tests/unit/test_forces \
	tests/unit/test_magnetised tests/unit/test_fermi \
	tests/unit/test_oblique tests/unit/test_space
check_PROGRAMS += tests/unit/test_close_collisions
check_PROGRAMS += tests/unit/test_gradient tests/unit/test_crystal
check_PROGRAMS += tests/unit/test_far_points
check_PROGRAMS += tests/unit/test_crossed_tolerance
check_PROGRAMS += tests/unit/test_bunch tests/unit/test_bunch_drag tests/unit/test_bunch_tolerance
check_PROGRAMS += tests/unit/test_bunch_analyses
check_PROGRAMS += tests/unit/test_humps tests/unit/test_model_state tests/unit/test_tabulated
tests_unit_test_model_state_LDFLAGS = -Wl,--wrap=malloc,--wrap=calloc,--wrap=free
check_PROGRAMS += tests/unit/test_problem tests/unit/test_problem_stress
tests_unit_test_problem_stress_LDFLAGS = -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc
check_PROGRAMS += tests/unit/test_fingerprints tests/unit/test_stamp
EXTRA_DIST += tests/fingerprints
check_PROGRAMS += tests/unit/test_isa tests/unit/test_growth tests/unit/test_field_stability
check_PROGRAMS += tests/unit/test_accepted_growth tests/unit/test_accepted_wakes
python_tests = tests/e2e/test_bench.py tests/e2e/test_check.py \
	tests/e2e/test_cold_fluid.py \
	tests/e2e/test_collisional_wakes.py tests/e2e/test_deck_doubts.py tests/e2e/test_deck_forms.py \
	tests/e2e/test_deck_refusals.py tests/e2e/test_examples.py tests/e2e/test_export.py \
	tests/e2e/test_format.py tests/e2e/test_hard_decks.py tests/e2e/test_hdf5.py \
	tests/e2e/test_info.py tests/e2e/test_blas.py tests/e2e/test_configure.py \
	tests/e2e/test_installed.py tests/e2e/test_manual.py tests/e2e/test_plot.py \
	tests/e2e/test_reference.py tests/e2e/test_restarts.py tests/e2e/test_run.py \
	tests/e2e/test_scripts.py tests/e2e/test_shards.py tests/e2e/test_slurm.py \
	tests/e2e/test_spectral.py tests/e2e/test_stability.py tests/e2e/test_stops.py \
	tests/e2e/test_submit.py tests/e2e/test_sweep.py \
	tests/e2e/test_memory.py tests/e2e/test_merge.py tests/e2e/test_outputs.py tests/e2e/test_upgrades.py \
	tests/e2e/test_sweep_keys.py tests/e2e/test_sweep_changes.py tests/e2e/test_long_sweeps.py \
	tests/e2e/test_thinning.py tests/e2e/test_figure_style.py tests/e2e/test_sweep_figures.py \
	tests/e2e/test_compared_maps.py tests/e2e/test_python_plot.py \
	tests/e2e/test_coarse_grid.py tests/e2e/test_grid_lengths.py tests/e2e/test_chosen_window.py \
	tests/e2e/test_python_grids.py \
	tests/e2e/test_measure.py tests/e2e/test_dusty.py tests/e2e/test_stopping.py \
	tests/e2e/test_figures.py tests/e2e/test_python.py tests/e2e/test_python_faults.py \
	tests/e2e/test_python_package.py tests/e2e/test_magnetised_decks.py tests/e2e/test_fermi_decks.py \
	tests/e2e/test_volumes.py tests/e2e/test_oblique_decks.py
python_tests += tests/e2e/test_manual_examples.py
EXTRA_DIST += tests/e2e/manual_tools.py
python_tests += tests/e2e/test_converged.py tests/e2e/test_fields.py
python_tests += tests/e2e/test_layers.py tests/e2e/test_four_languages.py
EXTRA_DIST += tests/e2e/install_tools.py
python_tests += tests/e2e/test_close_collisions.py tests/e2e/test_doubts.py
EXTRA_DIST += tests/e2e/drag_tools.py tests/e2e/figure_tools.py tests/e2e/grid_tools.py
python_tests += tests/e2e/test_accepted_runs.py
python_tests += tests/e2e/test_version.py tests/e2e/test_growth_rates.py \
	tests/e2e/test_python_arrays.py tests/e2e/test_python_custom.py \
	tests/e2e/test_python_commands.py

python_tests += tests/e2e/test_temperature_across.py tests/e2e/test_deck_units.py \
	tests/e2e/test_deck_advice.py tests/e2e/test_point_advice.py

python_tests += tests/e2e/test_advice.py tests/e2e/test_leftovers.py tests/e2e/test_old_drags.py
EXTRA_DIST += tests/e2e/advice_tools.py tests/numerics_2

python_tests += tests/e2e/test_python_stopping.py tests/e2e/test_temperature_ratio.py
python_tests += tests/e2e/test_table_files.py tests/e2e/test_table_results.py
EXTRA_DIST += tests/e2e/table_tools.py
python_tests += tests/e2e/test_damage.py tests/e2e/test_disk_errors.py tests/e2e/test_kept_records.py \
	tests/e2e/test_headway.py tests/e2e/test_python_forks.py
EXTRA_DIST += tests/e2e/lindhard.py tests/e2e/damage_tools.py tests/stand_ins/nfs.c

python_tests += tests/e2e/test_si_figures.py tests/e2e/test_python_grains.py
python_tests += tests/e2e/test_python_many_grains.py
python_tests += tests/e2e/test_table_python.py tests/e2e/test_table_plots.py
python_tests += tests/e2e/test_table_fits.py tests/e2e/test_table_physics.py

python_tests += tests/e2e/test_bunch_decks.py tests/e2e/test_crossed_decks.py \
	tests/e2e/test_python_sources.py tests/e2e/test_source_figures.py
EXTRA_DIST += tests/e2e/source_tools.py tests/format_3

check_PROGRAMS += tests/unit/test_switching
EXTRA_DIST += tests/table_1
check_PROGRAMS += tests/unit/test_table tests/unit/test_table_bytes tests/unit/test_periodic
python_tests += tests/e2e/test_gas.py tests/e2e/test_grains.py tests/e2e/test_switched_decks.py
EXTRA_DIST += tests/e2e/dust_tools.py
python_tests += tests/e2e/test_field_gradient.py tests/e2e/test_crystals.py
EXTRA_DIST += tests/e2e/crystal_tools.py

include tests/runner.mk
AM_TESTS_ENVIRONMENT += export ETAWAKE_CC='$(CC)';

EXTRA_DIST += $(python_tests) tests/e2e/conftest.py tests/e2e/deck_tools.py \
	tests/e2e/inspect_tools.py tests/e2e/local_slurm.py tests/e2e/plain_quadrature.py \
	tests/e2e/plain_response.py tests/e2e/plain_roots.py tests/e2e/queue_tools.py \
	tests/e2e/run_tools.py tests/e2e/sample_tools.py tests/e2e/stability_families.py tests/format_1 \
	tests/format_2 tests/hard_decks tests/installed tests/reference tests/unfinished_1 \
	tests/e2e/stand_in_tools.py tests/e2e/python_tools.py tests/stand_ins
EXTRA_DIST += tests/e2e/converged.py tests/e2e/plain_fields.py

# tests/fuzz/run builds these, with clang.
EXTRA_PROGRAMS = tests/fuzz/fuzz_deck tests/fuzz/fuzz_points
tests_fuzz_fuzz_deck_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_fuzz_points_LDFLAGS = -fsanitize=fuzzer
EXTRA_DIST += tests/fuzz/run tests/fuzz/fuzz.h tests/fuzz/words.dict tests/fuzz/seeds
.PHONY: fuzzers
fuzzers: $(BUILT_SOURCES)
	$(MAKE) $(AM_MAKEFLAGS) tests/fuzz/fuzz_deck tests/fuzz/fuzz_points
