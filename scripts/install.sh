#!/usr/bin/env bash
# Installs lrstep from its package and from a git URL, and runs every lesson outside the checkout.
# Only what is committed is installed.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export CARGO_TARGET_DIR=$scratch/target

git clone --quiet "$checkout" "$scratch/clone"
(cd "$scratch/clone" && cargo package --quiet --locked --no-verify)
tar -xzf "$CARGO_TARGET_DIR"/package/lrstep-*.crate -C "$scratch"
cargo install --quiet --locked --debug --root "$scratch/packaged" --path "$scratch"/lrstep-*
cargo install --quiet --locked --debug --root "$scratch/cloned" --git "file://$scratch/clone" lrstep
rm -rf "$scratch/clone" "$scratch"/lrstep-*

cd "$scratch"
for lrstep in packaged/bin/lrstep cloned/bin/lrstep; do
  for lesson in "$checkout"/lessons/*.lesson; do
    # A lesson about an error ends with status 1.
    "$lrstep" "builtin:$(basename "$lesson")" > trace.txt || [ $? = 1 ]
    grep -q action trace.txt
  done
done
echo "both installs run every lesson"
