dist_doc_DATA = docs/algorithms.md docs/architecture.md docs/changelog.md docs/cluster.md \
	docs/commands.md docs/conventions.md docs/deck.md docs/dust.md docs/dynamics.md \
	docs/install.md docs/library.md docs/magnetised.md docs/measured.md docs/models.md \
	docs/output.md docs/paper.md docs/performance.md docs/python.md docs/scan.md \
	docs/stopping.md docs/troubleshooting.md docs/tutorial.md docs/validity.md \
	docs/verification.md README.md CITATION.cff
dist_man_MANS = docs/etawake.1

picturesdir = $(docdir)/pictures
dist_pictures_DATA = docs/pictures/cost.png docs/pictures/crystal.png \
	docs/pictures/first_wake.png docs/pictures/grain.png docs/pictures/magnetised.png \
	docs/pictures/measured.png docs/pictures/measured_fit.png docs/pictures/monolayer.png \
	docs/pictures/performance.png docs/pictures/scan.png docs/pictures/stopping.png \
	docs/pictures/wake.png

examplesdir = $(docdir)/examples
dist_examples_DATA = docs/examples/crystal.c docs/examples/draw_crystal.py \
	docs/examples/monolayer.py docs/examples/own_response.c docs/examples/problem.c \
	docs/examples/problem.f90 docs/examples/two_grains.py docs/examples/wake.c \
	docs/examples/wake.f90
# Users' scripts look for the Fortran module here too.
dist_examples_DATA += include/etawake.f90

# The README is the manual's table of contents. Once installed, it lies beside the other pages.
install-data-hook:
	cd "$(DESTDIR)$(docdir)" && for page in *.md; do \
	    sed -e 's|](docs/|](|g' -e 's|](\.\./README|](README|g' "$$page" >"$$page.new" && \
	    cat "$$page.new" >"$$page" && rm "$$page.new" || exit; \
	done
