# make bench-modules    composition factors, beside GAP and the C MeatAxe (in MEATAXE_BIN; ARGS=--help)
# make bench-structure  endomorphisms, socles and summands, beside the same
# make bench-factor     factoring polynomials, beside FLINT and NTL

.PHONY: bench-modules bench-structure bench-factor

bench-modules bench-structure: all configure-gap install-atlasrep
	$(IN_GAP_PACKAGE) -s all
	python3 -B bench/$(@:bench-%=%).py --pge $(RELEASE)/pge $(ARGS)

bench-factor: all $(TARGET)/python/venv/installed
	tools/scripts/install-packages.sh g++ libntl-dev
	$(MAKE) -s -C bench OUT=$(TARGET)/bench $(TARGET)/bench/bin/factor-ntl
	$(CHECKOUT) $(PYTHON_BIN)/python -B bench/factor.py --ntl $(TARGET)/bench/bin/factor-ntl $(ARGS)
