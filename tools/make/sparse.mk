# make bench-sparse    sparse matrices, beside SpaSM (in SPASM_BIN) and the package ldpc (ARGS=--help)
# make bench-decoding  the steps of two decoders from Python, beside ldpc

LDPC_ENV := $(TARGET)/bench/venv-ldpc

.PHONY: bench-sparse bench-decoding

bench-sparse: all
	$(MAKE) -s -C bench OUT=$(TARGET)/bench $(LDPC_ENV)/installed
	python3 -B bench/sparse.py --pge $(RELEASE)/pge --matrices $(TARGET)/bench/sparse --ldpc $(LDPC_ENV)/bin/python $(ARGS)

bench-decoding: all
	$(MAKE) -s -C bench OUT=$(TARGET)/bench $(LDPC_ENV)/installed
	$(CHECKOUT) $(LDPC_ENV)/bin/python -B bench/decoding.py
