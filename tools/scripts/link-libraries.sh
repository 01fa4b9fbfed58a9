#!/bin/sh
# Makes the ELF libraries to install from cargo's static one, without compiling anything again.
#
# Cargo's shared library has no soname, so that programs can run from the build folder. Its static
# one shows all of Rust's runtime, which would clash with any other Rust library in the same host.
# The two made here show only pge_*.
set -eu

[ $# -ge 3 ] || { echo "usage: $0 ARCHIVE FOLDER SONAME [SYSTEM LIBRARY...]" >&2; exit 2; }
archive=$1 folder=$2 soname=$3
shift 3

"${READELF:-readelf}" --syms --wide "$archive" |
    awk '$5 == "GLOBAL" && $7 != "UND" && $8 ~ /^pge_/ { print $8 }' | sort -u >"$folder/exports"

# shellcheck disable=SC2046 # one word for each function
"${LD:-ld}" --relocatable --gc-sections --force-group-allocation $(sed 's/^/--undefined=/' "$folder/exports") \
    "$archive" -o "$folder/pge.o"
"${OBJCOPY:-objcopy}" --keep-global-symbols="$folder/exports" --strip-debug \
    --remove-section=.llvmbc --remove-section=.llvmcmd "$folder/pge.o"
"${AR:-ar}" crsD "$folder/libpge.a" "$folder/pge.o"

# See build.rs for nodelete.
echo '{ global: pge_*; local: *; };' >"$folder/exports.map"
# shellcheck disable=SC2086 # both may hold several words
${CC:-cc} -shared ${LDFLAGS:-} "$folder/pge.o" -o "$folder/libpge.so" -Wl,-soname,"$soname" \
    -Wl,--version-script="$folder/exports.map" -Wl,--gc-sections,--as-needed \
    -Wl,-z,nodelete,-z,defs,-z,relro,-z,now,-z,noexecstack "$@"
