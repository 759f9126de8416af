dist_doc_DATA = docs/accuracy.md docs/architecture.md docs/bunches.md docs/changelog.md \
	docs/cluster.md docs/cost.png docs/crossed.md docs/crystals.md docs/monolayer.png \
	docs/deck.md docs/dust.md docs/dynamics.md \
	docs/figures.md docs/library.md docs/methods.md docs/models.md docs/oblique.md \
	docs/output.md docs/performance.md \
	docs/performance.png docs/python.md docs/spectral.md docs/stopping.md docs/tables.md docs/tutorial.md \
	docs/validation.md docs/wake.png CITATION.cff
dist_man_MANS = docs/etawake.1
examplesdir = $(docdir)/examples
dist_examples_DATA = docs/examples/wake.c docs/examples/own_response.c \
	docs/examples/problem.c docs/examples/problem.f90 docs/examples/wake.f90 \
	docs/examples/two_grains.py docs/examples/monolayer.py
dist_examples_DATA += docs/examples/crystal.c docs/examples/draw_crystal.py
dist_doc_DATA += docs/crystal.png
# Users' scripts look for the Fortran module here too.
dist_examples_DATA += include/etawake.f90
