#!/bin/sh
# Runs the command and the library of a Linux wheel for another processor under QEMU, and compares
# an elimination with PGE-COMMAND's.
set -eu

[ $# -eq 3 ] || { echo "usage: $0 ARCH WHEEL PGE-COMMAND" >&2; exit 2; }
arch=$1 wheel=$2 own=$3
root=$PWD
case $arch in
aarch64) tools/scripts/install-packages.sh qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross ;;
x86_64) tools/scripts/install-packages.sh qemu-user gcc-x86-64-linux-gnu libc6-dev-amd64-cross ;;
esac
export QEMU_LD_PREFIX="/usr/$arch-linux-gnu"

folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
cd "$folder"
python3 -m zipfile --extract "$wheel" .
chmod +x pge-*.data/scripts/pge

"$own" random --quiet --field 9 --rows 300 --cols 400 --rank 250 --seed 1 -o a.m64
"$own" echelonize --quiet a.m64 --trafo own.m64
"qemu-$arch" pge-*.data/scripts/pge echelonize --quiet a.m64 --trafo foreign.m64
cmp own.m64 foreign.m64
"$arch-linux-gnu-gcc" -I"$root/include" "$root/examples/plane.c" -Lpge -Wl,-rpath,"$folder/pge" -lpge -o plane
"qemu-$arch" ./plane 4 | grep 'rank 82'
echo "It works."
