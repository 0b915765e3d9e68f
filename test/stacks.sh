#!/usr/bin/env bash
# Runs the GPU tests on the browsers and drivers that `npm test` leaves out. Options are passed to Vitest.
# Cases are sampled as in `npm test`, unless EVERY_CASE or EVERY_BACKEND is set. It needs the Debian packages that
# .ci/run installs.
set -u
cd "$(dirname "$0")/.."

# Mesa's software drivers, also on a machine that has a GPU.
export LIBGL_ALWAYS_SOFTWARE=1
for driver in /usr/share/vulkan/icd.d/lvp_icd*.json; do export VK_ICD_FILENAMES=$driver; done

failed=()
run() {
  local stack=$1
  shift
  echo "== $stack"
  GPU_STACK=$stack "$@" || failed+=("$stack")
}

vitest=(npx vitest run --project 'gpu*')
# Only the driver differs from the main run, so these are the tests of what shaders draw.
run chromium-llvmpipe "${vitest[@]}" harness picture- scaling real-gpus "$@"
# The shader compiler and the DOM differ too. The files that are left out check the format table against outside data, or
# use only the CPU, so their results do not depend on the browser.
run firefox xvfb-run -a "${vitest[@]}" $(ls test/gpu/*.test.ts | grep -Ev 'vivid-|outside|no-wasm') "$@"
# This browser has the same drivers as the main run, so it is enough to see that it starts and draws.
run bundled "${vitest[@]}" test/gpu/harness.test.ts

if ((${#failed[@]})); then
  echo "Failed on: ${failed[*]}" >&2
  exit 1
fi
