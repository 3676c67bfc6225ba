#!/usr/bin/env bash
# Packs the checked-out commit for a machine that may have no network, and prints the archive's path.
set -euo pipefail

if (($# > 1)) || [[ ${1:-} == -* ]]; then
  cat >&2 <<'TEXT'
usage: scripts/release.sh [FOLDER]

Writes FOLDER/pgem-COMMIT-OS-ARCH.tar.gz (default folder: dist), with a static binary, the docs,
and the source with its dependencies. GOOS and GOARCH choose the binary's platform. If that is this
machine's, and Linux, the archive also gets the C library without MPI, for the Python package.
TEXT
  exit 2
fi

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
if [[ ! -e $root/.git ]]; then
  echo "release.sh: $root is not a git checkout" >&2
  exit 1
fi
git -C "$root" diff --quiet HEAD || echo "release.sh: warning: uncommitted changes are left out" >&2

mkdir -p "${1:-dist}"
name=pgem-$(git -C "$root" rev-parse --short=12 HEAD)-$(go env GOOS)-$(go env GOARCH)
archive=$(cd "${1:-dist}" && pwd)/$name.tar.gz
stage=$(mktemp -d)
trap 'rm -rf "$stage" "$archive.partial"' EXIT

# git archive also stamps the commit into internal/present/version.
git -C "$root" archive --prefix="$name/" HEAD | tar -x -C "$stage"
cd "$stage/$name"
export GOWORK=off CGO_ENABLED=0

# copy_notices NAME FOLDER. It reads the whole module, since vendoring drops folders of
# notices such as gonum's THIRD_PARTY_LICENSES.
copy_notices() {
  local file found=
  while IFS= read -r file; do
    mkdir -p "licenses/$1/$(dirname "$file")"
    cat "$2/$file" >"licenses/$1/$file"
    found=yes
  done < <(cd "$2" && find . -type f ! -name '*.go' ! -path '*/testdata/*' ! -path './src/cmd/*' |
    grep -iE 'licen[cs]e|/(copying|notice|patents|authors|ofl)[^/]*$')
  [[ -n $found ]] || echo "release.sh: warning: found no licence of $1 in $2" >&2
}

go mod vendor
copy_notices go "$(go env GOROOT)"
# A module's line in the list is followed by its packages, if any of them is vendored.
for module in $(awk '$1 == "#" { module = $2 } $1 !~ /^#/ { print module }' vendor/modules.txt | uniq); do
  copy_notices "$module" "$(go list -mod=readonly -m -f '{{.Dir}}' "$module")"
done

go build -mod=vendor -trimpath -buildvcs=false -o bin/ ./cmd/pgem

if [[ $(go env GOOS)/$(go env GOARCH) == "linux/$(go env GOHOSTARCH)" && $(go env GOHOSTOS) == linux ]] &&
  make -s library MPI=0 BUILD="$stage/build" >&2; then
  mv "$stage/build/lib" lib
else
  echo "release.sh: warning: built no lib/libpgem.so, so installing the Python package will need Go" >&2
fi

tar -czf "$archive.partial" -C "$stage" "$name"
mv "$archive.partial" "$archive"
echo "$archive"
