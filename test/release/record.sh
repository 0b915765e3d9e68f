#!/usr/bin/env bash
# Records fixtures/COMMIT/ from that release, then checks the release against the recording.
# Usage: bash test/release/record.sh CHECKOUT COMMIT
# CHECKOUT has the release's node_modules. It is only read, since the tests run in a clone of it.
# COMMIT is one of the releases in pins.ts, spelled as it is there.
set -euo pipefail
if [ $# -ne 2 ]; then
  echo "Usage: bash $0 CHECKOUT COMMIT" >&2
  exit 2
fi
here=$(cd "$(dirname "$0")" && pwd)
checkout=$(cd "$1" && pwd)
commit=$2
clone=$(mktemp -d)
trap 'rm -rf "$clone"' EXIT

git clone --quiet --no-checkout "$checkout" "$clone"
cd "$clone"
git checkout --quiet "$commit"
ln -s "$checkout/node_modules" node_modules
echo node_modules >>.git/info/exclude
# Every release's configuration has a project e2e, which looks for tests in test/e2e. The release's own tests are removed so that only these run.
rm -rf test/e2e test/release
cp -R "$here" test/e2e
mkdir -p "test/e2e/fixtures/$commit"

export RELEASE_UNDER_TEST=$commit
RECORD_RELEASE=1 node_modules/.bin/vitest run --project e2e
node_modules/.bin/vitest run --project e2e
cp -R "test/e2e/fixtures/$commit" "$here/fixtures"
