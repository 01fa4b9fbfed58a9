#!/bin/sh
# Does with the GAP package's archive what a user would, in an empty folder and with no crates but its own.
set -eu

[ $# -eq 2 ] || { echo "usage: $0 ARCHIVE GAPROOT" >&2; exit 2; }
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
mkdir "$root/pkg"
tar -xzf "$1" -C "$root/pkg"
cd "$root"/pkg/pge-*

unset MAKEFLAGS CARGO_TARGET_DIR LIBPGE
export CARGO_HOME="$root/cargo"
./configure --with-gaproot="$2"
make

# shellcheck source=/dev/null
. "$2/sysinfo.gap"
$GAP -q -A -r --quitonbreak -l "$root;" \
    -c 'QuitGap(ValidatePackageInfo("./PackageInfo.g") and LoadPackage("pge") = true);' </dev/null
make check
