#!/bin/sh
# Builds bin/qedsat, without the network.
set -eu
cd "$(dirname "$0")"
entry=$PWD
pgo=no

if [ -d rust ]; then PATH=$entry/rust/bin:$PATH; fi
for tool in cargo cc; do
    command -v "$tool" > /dev/null || { echo "build.sh: $tool is missing; see README.md" >&2; exit 1; }
done

# The home folder may be absent or read-only.
export CARGO_HOME="$entry/source/.cargo-home"
cd source
if [ $pgo = yes ]; then
    CARGO_NET_OFFLINE=true CARGO_TARGET_DIR=target tools/pgo/build
else
    cargo build --release --frozen --bin qedsat --target-dir target
fi
mkdir -p "$entry/bin"
cp target/release/qedsat "$entry/bin"
