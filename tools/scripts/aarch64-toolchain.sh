#!/bin/sh
# Unpacks Debian's Rust compiler, with the standard library for aarch64 and its source, into a folder,
# and leaves FOLDER/rustc to run it. The machine's own toolchain and package lists are not touched.
set -eu

mkdir -p "${1:?usage: $0 FOLDER}"
folder=$(cd "$1" && pwd)
[ ! -x "$folder/rustc" ] || [ ! -d "$folder/root/usr/lib/rustlib/src/rust/library" ] || exit 0

echo "Downloading Debian's rustc-web and its libraries (about 200 MB) into $folder" >&2
host=$(dpkg --print-architecture)
mkdir -p "$folder/apt/lists/partial" "$folder/apt/debs"
cat >"$folder/apt/config" <<END
APT::Architectures { "$host"; "arm64"; };
APT::Sandbox::User "$(id -un)";
Dir::State::Lists "$folder/apt/lists";
Dir::Cache "$folder/apt";
Debug::NoLocking "true";
END
export APT_CONFIG="$folder/apt/config"
apt-get update -qq

runtime=$(apt-cache depends libstd-rust-web-dev | sed -n 's/^ *Depends: \(libstd-rust-web-[0-9.]*\)$/\1/p')
lacking=$(apt-get --simulate --no-install-recommends install "$runtime" | sed -n 's/^Inst \([^ ]*\) .*/\1/p')
cd "$folder/apt/debs"
# shellcheck disable=SC2086 # one word for each package
apt-get download -qq rustc-web rust-web-src libstd-rust-web-dev "$runtime" $lacking libstd-rust-web-dev:arm64 "$runtime:arm64"
for package in ./*.deb; do
    dpkg -x "$package" "$folder/root"
done
cd "$folder"
rm -r apt

cat >rustc <<END
#!/bin/sh
export LD_LIBRARY_PATH="$folder/root/usr/lib:$folder/root/usr/lib/$(uname -m)-linux-gnu"
exec "$folder/root/usr/bin/rustc" --sysroot "$folder/root/usr" "\$@"
END
chmod +x rustc
