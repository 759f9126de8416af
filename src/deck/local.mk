# Decks: their syntax, keys and units, the examples, and `etawake check`.
libprogram_la_SOURCES += src/deck/problem.h
