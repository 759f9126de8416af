libproblem_la_SOURCES += src/app/deck/advice.h src/app/deck/assign.c src/app/deck/axes.c \
	src/app/deck/axes.h src/app/deck/bind.c src/app/deck/cases.c src/app/deck/cases.h \
	src/app/deck/cutoffs.c src/app/deck/cutoffs.h src/app/deck/deck.h \
	src/app/deck/degeneracy.c src/app/deck/findings.c src/app/deck/findings.h \
	src/app/deck/fingerprint.c src/app/deck/fingerprint.h src/app/deck/free_text.c \
	src/app/deck/free_text.h src/app/deck/home.c src/app/deck/key.h src/app/deck/key_advice.c \
	src/app/deck/keys.c src/app/deck/keys.h src/app/deck/listing.c src/app/deck/load.c \
	src/app/deck/load.h src/app/deck/override.c src/app/deck/physics.c src/app/deck/physics.h \
	src/app/deck/problem.h src/app/deck/quantities.c src/app/deck/quantities.h \
	src/app/deck/scales.c src/app/deck/scales.h src/app/deck/species_keys.c \
	src/app/deck/species_keys.h src/app/deck/species_rules.c src/app/deck/species_rules.h \
	src/app/deck/unit_advice.c src/app/deck/unit_names.c src/app/deck/unit_names.h \
	src/app/deck/units.c src/app/deck/units.h src/app/deck/validate.c src/app/deck/value_advice.c \
	src/app/deck/warnings.c src/app/deck/warnings.h src/app/deck/write.c
