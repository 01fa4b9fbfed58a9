# make test-adapters        the headers in include/pge against the real libraries, and the examples of their guides
# make bench-adapters       what FLINT's and M4RI's conversions add to pge's time (ARGS='4096 m4ri 251 3^2')
# make bench-adapter-hosts  each adapter against its host, and where they break even (ARGS='500 mat_GF2 Flm')
#
# They use the system's libraries. For others, give the flags: FLINT='-isystem DIR/include -LDIR/lib -lflint -lgmp'
# or M4RI=, PARI= or NTL=, with a run path if one is needed. GP= names the gp that belongs to PARI.

FLINT ?= -lflint -lgmp
M4RI ?= -lm4ri
PARI ?= -lpari
NTL ?= -lntl -pthread
GP ?= gp

ADAPTERS := $(TARGET)/adapters
ADAPTER_TESTS := test-adapter-nmod_mat test-adapter-fq_nmod_mat test-adapter-fmpz_mod_mat test-adapter-m4ri \
	test-adapter-pari
ADAPTER_FLAGS := -Wall -Wextra -Werror -Iinclude
ADAPTER_PGE = -L$(RELEASE) -Wl,-rpath,$(RELEASE) -lpge
ADAPTER_LIBS = $(ADAPTER_PGE) $(FLINT) $(M4RI) $(PARI) $(NTL) -lm
# Some kernels load a position-independent program where an older sanitizer keeps its heap.
SANITIZE ?= -fsanitize=address,undefined -fno-sanitize-recover=all -no-pie

.PHONY: test-adapters $(ADAPTER_TESTS) test-adapter-ntl test-adapter-gp test-adapter-guide install-adapted \
	bench-adapters bench-adapter-hosts

test: test-adapters
test-adapters: $(ADAPTER_TESTS) test-adapter-ntl test-adapter-gp test-adapter-guide

install-adapted:
	tools/scripts/install-packages.sh g++ libflint-dev libm4ri-dev libpari-dev pari-gp libntl-dev
	@mkdir -p $(ADAPTERS)

$(ADAPTER_TESTS): test-adapter-%: all install-adapted
	$(CC) -std=c11 -g $(ADAPTER_FLAGS) -Iffi-tests $(SANITIZE) tests/adapters/$*.c -o $(ADAPTERS)/$* $(ADAPTER_LIBS)
	$(ADAPTERS)/$*

test-adapter-ntl: all install-adapted
	$(CXX) -std=c++11 $(ADAPTER_FLAGS) -Iffi-tests $(SANITIZE) tests/adapters/ntl.cpp -o $(ADAPTERS)/ntl $(ADAPTER_LIBS)
	$(ADAPTERS)/ntl

# $(call guide_block,PAGE,LANGUAGE,N) prints the N-th such block of docs/PAGE.md.
guide_block = awk -v n=$3 '/^```/ { inside = $$0 == "```$2" && ++seen == n; next } inside' docs/$1.md

# $(call guide_example,PAGE,LANGUAGE,N) runs that block, and expects the N-th text. As C++, since most tests are C.
guide_example = $(call guide_block,$1,$2,$3) >$(ADAPTERS)/guide.cpp && \
	$(CXX) -std=c++17 $(ADAPTER_FLAGS) $(ADAPTERS)/guide.cpp -o $(ADAPTERS)/guide $(ADAPTER_LIBS) && \
	$(ADAPTERS)/guide >$(ADAPTERS)/guide.txt && \
	$(call guide_block,$1,text,$3) | diff - $(ADAPTERS)/guide.txt

test-adapter-guide: all install-adapted
	$(call guide_example,adapters,c,1)
	$(call guide_example,adapters,c,2)
	$(call guide_example,pari,c,1)
	$(call guide_example,ntl,cpp,1)

# gp goes on after an error, so what it prints decides. The guide's first block installs the functions.
test-adapter-gp: all install-adapted
	echo '#include <pge/pari_gp.h>' | $(CC) -x c -O2 $(ADAPTER_FLAGS) -shared -fPIC - -o $(ADAPTERS)/pge_gp.so \
		$(ADAPTER_PGE) $(filter-out -l%,$(PARI))
	{ $(call guide_block,pari,gp,1); $(call guide_block,pari,gp,2); cat tests/adapters/pari.gp; } | \
		(cd $(ADAPTERS) && $(GP) -q -f -s 32M) >$(ADAPTERS)/gp.txt 2>&1
	{ $(call guide_block,pari,text,2); echo passed; } | diff - $(ADAPTERS)/gp.txt

bench-adapters: all install-adapted
	$(CC) -std=c11 -O2 $(ADAPTER_FLAGS) bench/adapters.c -o $(ADAPTERS)/bench $(ADAPTER_LIBS)
	$(ADAPTERS)/bench $(ARGS)

bench-adapter-hosts: all install-adapted
	$(CXX) -std=c++17 -O2 $(ADAPTER_FLAGS) bench/adapters/*.cpp -o $(ADAPTERS)/bench-hosts $(ADAPTER_LIBS)
	$(ADAPTERS)/bench-hosts $(ARGS)
