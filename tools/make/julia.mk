# make test-julia  examples/Pge.jl and its guide, with the julia on the path or JULIA=PROGRAM

JULIA ?= julia
RUN_JULIA = PGE_LIBRARY=$(RELEASE)/$(SHARED) $(JULIA) --startup-file=no

.PHONY: test-julia

test-julia: all
	@command -v $(firstword $(JULIA)) >/dev/null || \
		{ echo "$(JULIA) is missing: install Julia, or give JULIA=PROGRAM" >&2; exit 1; }
	$(RUN_JULIA) tests/adapters/julia.jl
	$(RUN_JULIA) -e "$$($(call guide_block,julia,julia,1))" >$(TARGET)/julia.txt
	$(call guide_block,julia,text,1) | diff - $(TARGET)/julia.txt
