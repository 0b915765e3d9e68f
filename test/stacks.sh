#!/usr/bin/env bash
# Runs the GPU suite on the stacks that `npm test` leaves out. Arguments go to Vitest.
# Cases are sampled as in `npm test`, unless EVERY_BACKEND is set. Needs the Debian packages that .ci/run installs.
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

vitest=(npx vitest run --project gpu)
# Only the driver is new here, so these are the tests of pictures.
run chromium-llvmpipe "${vitest[@]}" harness picture- scaling vivid-formats real-gpus "$@"
run firefox xvfb-run -a "${vitest[@]}" "$@"
# The same drivers as `npm test`, so it is enough to see that this browser starts and draws.
run bundled "${vitest[@]}" test/gpu/harness.test.ts

if ((${#failed[@]})); then
  echo "Failed on: ${failed[*]}" >&2
  exit 1
fi
