libcore_la_SOURCES += src/lib/problem/address.c src/lib/problem/axes.c src/lib/problem/build.c \
	src/lib/problem/cutoffs.c src/lib/problem/degeneracy.c src/lib/problem/describe.c \
	src/lib/problem/doubts.c src/lib/problem/evaluate.c src/lib/problem/findings.c \
	src/lib/problem/geometry.c src/lib/problem/geometry.h src/lib/problem/forces.c \
	src/lib/problem/key_advice.c src/lib/problem/key_list.h src/lib/problem/keys.c \
	src/lib/problem/keys.h src/lib/problem/physics.h src/lib/problem/plans.c \
	src/lib/problem/problem.h src/lib/problem/reader.c src/lib/problem/records.c \
	src/lib/problem/records.h src/lib/problem/resolve.c src/lib/problem/scales.c \
	src/lib/problem/section.h src/lib/problem/settings.c src/lib/problem/species_rules.c \
	src/lib/problem/steps.h src/lib/problem/sweep.c src/lib/problem/tiles.c \
	src/lib/problem/units.c src/lib/problem/validate.c src/lib/problem/values.c \
	src/lib/problem/voice.c src/lib/problem/warnings.c
libcore_la_SOURCES += src/lib/problem/coarse_grid.c src/lib/problem/lengths.c \
	src/lib/problem/sampling.c src/lib/problem/sampling.h src/lib/problem/window.c
libcore_la_SOURCES += src/lib/problem/field.c src/lib/problem/stability.c \
	src/lib/problem/tables.c src/lib/problem/waves.c
libcore_la_SOURCES += src/lib/problem/describe_dust.c src/lib/problem/gas.c \
	src/lib/problem/grain.c src/lib/problem/summary.h
libcore_la_SOURCES += src/lib/problem/crystal.c src/lib/problem/gradient.c
