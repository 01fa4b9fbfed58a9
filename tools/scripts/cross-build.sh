#!/bin/sh
# Builds the release libraries and the command for another system, into FOLDER/TARGET/release.
#
# Zig links them, since it carries the symbols of each glibc and of macOS. It and cargo-zigbuild must be
# on the PATH. A TARGET for Linux may end in the oldest glibc to serve, as in x86_64-unknown-linux-gnu.2.17.
set -eu

[ $# -eq 3 ] || { echo "usage: $0 TARGET FOLDER TOOLCHAIN-FOLDER" >&2; exit 2; }
target=$1 folder=$2 toolchain=$3

has_library() {
    [ -d "$("${RUSTC:-rustc}" --print target-libdir --target "${target%%.*}")" ]
}

if ! has_library; then
    command -v apt-get >/dev/null || { echo "$0: run 'rustup target add ${target%%.*}' first" >&2; exit 1; }
    "$(dirname "$0")/aarch64-toolchain.sh" "$toolchain"
    export RUSTC="$toolchain/rustc"
fi
set --
if ! has_library; then
    export RUSTC_BOOTSTRAP=1
    set -- -Zbuild-std=std,panic_unwind
fi
case $target in
# For these, Rust strips with a tool that Debian's compiler lacks, and Zig would ask for a recent macOS.
*-apple-*) export CARGO_PROFILE_RELEASE_STRIP=false MACOSX_DEPLOYMENT_TARGET="${MACOSX_DEPLOYMENT_TARGET:-11.0}" ;;
esac

# The crates' messages would otherwise name the builder's home folder.
export RUSTFLAGS="${RUSTFLAGS:-} --remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}=cargo --remap-path-prefix=$toolchain/root=rust"
exec ${CARGO:-cargo} zigbuild --release --locked --target "$target" --target-dir "$folder" "$@"
