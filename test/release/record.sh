#!/usr/bin/env bash
# Rewrites fixtures/ from the release, then checks it against them: bash test/release/record.sh CHECKOUT
# CHECKOUT has the release's node_modules. It is only read, since the tests run in a clone of it.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
checkout=$(cd "$1" && pwd)
clone=$(mktemp -d)
trap 'rm -rf "$clone"' EXIT

git clone --quiet --no-checkout "$checkout" "$clone"
cd "$clone"
git checkout --quiet f0b9ede
ln -s "$checkout/node_modules" node_modules
echo node_modules >>.git/info/exclude
# The release's configuration looks for tests only there.
rm -r test/e2e
cp -R "$here" test/e2e

RECORD_RELEASE=1 node_modules/.bin/vitest run --project e2e
node_modules/.bin/vitest run --project e2e
cp test/e2e/fixtures/* "$here/fixtures"
