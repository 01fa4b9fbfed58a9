#!/bin/sh
# Checks a build for macOS as far as Linux can: installs FOLDER/release into FOLDER/stage by the rules for
# macOS, and links a C program with each library. It needs LLVM's tools and ziglang on the PATH.
set -eu

[ $# -eq 2 ] || { echo "usage: $0 ARCH FOLDER" >&2; exit 2; }
arch=$1 folder=$2
prefix=$folder/stage/usr/local

staged() {
    env -u MAKEFLAGS make --silent --old-file=all "$1" SYSTEM=Darwin INSTALL_NAME_TOOL=llvm-install-name-tool \
        RELEASE="$folder/release" DESTDIR="$folder/stage" PREFIX=/usr/local >/dev/null
}
link() {
    python-zig cc -target "$arch-macos" -Wall -Werror -I"$prefix/include" examples/plane.c "$@"
}

rm -rf "$folder/stage"
staged install
staged uninstall
[ -z "$(find "$folder/stage" ! -type d)" ]
staged install

# Zig's linker exports Rust's own symbols too.
llvm-nm --extern-only --defined-only --just-symbol-name "$prefix/lib/libpge.dylib" | grep ^_pge_ |
    LC_ALL=C sort >"$folder/exports"
sed -n 's/^pge_/_&/p' tools/packaging/symbols.txt | diff - "$folder/exports"

link -L"$prefix/lib" -lpge -o "$folder/plane"
llvm-otool -L "$folder/plane" | grep '/usr/local/lib/libpge.0.dylib '
# shellcheck disable=SC2046 # one word for each library
link "$prefix/lib/libpge.a" $(sed -n 's/^Libs.private://p' "$prefix/lib/pkgconfig/pge.pc") -o "$folder/plane-static"
echo "Built for macOS on $arch, and not run: $prefix"
