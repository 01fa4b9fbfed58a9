#!/bin/sh
# Writes FOLDER/pge-VERSION.tar.gz: the GAP package with its manual, the library's source and its crates.
# URL is where the archive, PackageInfo.g and README.md will be published. Run it from the project's root.
set -eu

[ $# -eq 3 ] || { echo "usage: $0 FOLDER URL GAP" >&2; exit 2; }
url=${2%/} gap=$3 cargo=${CARGO:-cargo}
name=pge-$(sed -n 's/^version = "\(.*\)"$/\1/p' Cargo.toml)
mkdir -p "$1"
folder=$(cd "$1" && pwd)
package=$folder/$name
rm -rf "$package" "$package.tar.gz"
mkdir -p "$package/library/.cargo"

(cd gap-package && cp -R README.md configure package.mk ./*.g bench gap src tst "$package")
rm -f "$package"/tst/pge[0-9]*.tst
cp LICENSE-APACHE LICENSE-MIT "$package"
URL=$url awk '/^ *PackageWWWHome := / { $0 = "    PackageWWWHome := \"" ENVIRON["URL"] "/\"," } !/^#/' \
    gap-package/PackageInfo.g >"$package/PackageInfo.g"

# The library alone: without the command, the tests and the benchmarks, and so without their crates.
cp -R Cargo.lock build.rs include src "$package/library"
rm -r "$package/library/src/bin"
awk '/^\[/ { unwanted = /^\[\[/ || /dev-dependencies/ }
     unwanted || /optional = true/ || /^(readme|exclude|include|default) = / { next }
     /^cli = / { $0 = "cli = []" }
     { print }
     END { print "\n[workspace]" }' Cargo.toml >"$package/library/Cargo.toml"

cd "$package/library"
$cargo vendor --quiet --versioned-dirs vendor
printf '[source.crates-io]\nreplace-with = "vendored"\n\n[source.vendored]\ndirectory = "vendor"\n' >.cargo/config.toml
{
    echo "The crates in vendor/ and their licences. Each has the terms in its own folder."
    echo
    for crate in vendor/*; do
        echo "${crate#vendor/}: $(sed -n 's/^license = "\(.*\)"$/\1/p' "$crate/Cargo.toml")"
    done
} >CRATES.txt
if grep ': $' CRATES.txt >&2; then
    echo "$0: those crates name no licence" >&2
    exit 1
fi

cd "$package"
PGE_PDF=1 $gap -q -A -r --quitonbreak makedoc.g </dev/null
find doc -type f ! -name '*.html' ! -name '*.txt' ! -name '*.css' ! -name '*.js' ! -name '*.xml' \
    ! -name manual.pdf ! -name manual.six ! -name manual.lab -exec rm {} +
$gap -q -A -r --quitonbreak -c 'QuitGap(ValidatePackageInfo("./PackageInfo.g"));' </dev/null

cd "$folder"
# macOS would otherwise add a file for each file's attributes.
COPYFILE_DISABLE=1 tar -czf "$name.tar.gz" "$name"
rm -r "$package"
echo "Wrote $package.tar.gz"
