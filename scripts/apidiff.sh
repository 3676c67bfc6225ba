#!/usr/bin/env bash
# Fails if the working tree breaks anything that the released commit exported.
# It needs a git checkout, and installs apidiff unless the right version is on the PATH.
set -euo pipefail
cd "$(dirname "$0")/.."

released=4e832bba2412ba2832d589bdeec62983635ac553
apidiff_version=v0.0.0-20261211212107-2c960c75c82f

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

apidiff=$(command -v apidiff || true)
if [[ -z $apidiff || $(go version -m "$apidiff") != *"$apidiff_version"* ]]; then
  GOBIN=$work go install "golang.org/x/exp/cmd/apidiff@$apidiff_version"
  apidiff=$work/apidiff
fi

git cat-file -e "$released" 2>/dev/null || git fetch --quiet origin "$released" # a shallow clone lacks it
mkdir "$work/released"
git archive "$released" | tar -x -C "$work/released"
# With -trimpath, the build cache knows the released sources in whichever folder they lie.
export CGO_ENABLED=0 GOFLAGS="${GOFLAGS:-} -trimpath"
(cd "$work/released" && "$apidiff" -m -w "$work/released.api" pgem)
# Given the module's name, a comparison would take a built ./pgem for export data.
"$apidiff" -m -w "$work/current.api" pgem
if ! "$apidiff" -m -incompatible "$work/released.api" "$work/current.api" >"$work/changes" 2>"$work/log"; then
  cat "$work/log" >&2
  exit 1
fi

# apidiff exits with 0 whatever it finds.
if grep -vxF -f scripts/apidiff-aliases.txt "$work/changes"; then
  echo "apidiff.sh: these changes break programs written for commit ${released:0:7}" >&2
  exit 1
fi
