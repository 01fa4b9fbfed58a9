#!/bin/sh
# Usage: check-install.sh PGE_COMMAND REQUIREMENT
# Installs the requirement into a new environment outside the checkout, and compares an
# elimination in memory, one on a cluster and one by the installed command with PGE_COMMAND's.
set -eu
unset PGE_LIBRARY PYTHONPATH PYTHONDONTWRITEBYTECODE CARGO_TARGET_DIR

folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
cd "$folder"
echo "Installing into $folder: $2"
python3 -m venv venv
venv/bin/pip install --quiet --disable-pip-version-check --no-compile "$2"

"$1" random --quiet --field 9 --rows 300 --cols 400 --rank 250 --seed 1 -o a.m64
"$1" echelonize --quiet a.m64 --trafo command.m64
venv/bin/python -c '
import pge
pge.save("memory.m64", pge.echelonize(pge.load("a.m64").to_numpy(), 9).trafo, 9)'
rank=$(venv/bin/python -m pge.cluster a.m64 --work-dir run --trafo cluster.m64)
test "$rank" = 250
venv/bin/pge echelonize --quiet a.m64 --trafo installed.m64
cmp command.m64 installed.m64
cmp command.m64 memory.m64
cmp command.m64 cluster.m64
echo "It works."
