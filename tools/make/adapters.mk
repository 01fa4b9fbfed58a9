# make test-adapters   include/pge/flint.h and m4ri.h against the real libraries, and the examples of their guide
# make bench-adapters  what their conversions add to pge's time (ARGS='4096 m4ri 251 3^2')
#
# They use the system's libraries. For others, give the flags: FLINT='-isystem DIR/include -LDIR/lib -lflint -lgmp'
# or M4RI=..., with a run path if one is needed.

FLINT ?= -lflint -lgmp
M4RI ?= -lm4ri

ADAPTERS := $(TARGET)/adapters
ADAPTER_TESTS := test-adapter-nmod_mat test-adapter-fq_nmod_mat test-adapter-fmpz_mod_mat test-adapter-m4ri
ADAPTER_FLAGS := -Wall -Wextra -Werror -Iinclude
ADAPTER_LIBS = -L$(RELEASE) -Wl,-rpath,$(RELEASE) -lpge $(FLINT) $(M4RI) -lm
# Some kernels load a position-independent program where an older sanitizer keeps its heap.
SANITIZE ?= -fsanitize=address,undefined -fno-sanitize-recover=all -no-pie

.PHONY: test-adapters $(ADAPTER_TESTS) test-adapter-guide install-adapted bench-adapters

test: test-adapters
test-adapters: $(ADAPTER_TESTS) test-adapter-guide

install-adapted:
	tools/scripts/install-packages.sh g++ libflint-dev libm4ri-dev
	@mkdir -p $(ADAPTERS)

$(ADAPTER_TESTS): test-adapter-%: all install-adapted
	$(CC) -std=c11 -g $(ADAPTER_FLAGS) -Iffi-tests $(SANITIZE) tests/adapters/$*.c -o $(ADAPTERS)/$* $(ADAPTER_LIBS)
	$(ADAPTERS)/$*

# $(call guide_block,LANGUAGE,N) prints the N-th such block of the guide.
guide_block = awk -v n=$2 '/^```/ { inside = $$0 == "```$1" && ++seen == n; next } inside' docs/adapters.md

# As C++, since the tests above are C.
test-adapter-guide: all install-adapted
	for n in 1 2; do \
		$(call guide_block,c,$$n) >$(ADAPTERS)/guide.cpp && \
		$(CXX) -std=c++17 $(ADAPTER_FLAGS) $(ADAPTERS)/guide.cpp -o $(ADAPTERS)/guide $(ADAPTER_LIBS) && \
		$(ADAPTERS)/guide >$(ADAPTERS)/guide.txt && \
		$(call guide_block,text,$$n) | diff - $(ADAPTERS)/guide.txt || exit; \
	done

bench-adapters: all install-adapted
	$(CC) -std=c11 -O2 $(ADAPTER_FLAGS) bench/adapters.c -o $(ADAPTERS)/bench $(ADAPTER_LIBS)
	$(ADAPTERS)/bench $(ARGS)
