#!/usr/bin/env bash
# Builds pgem against the system's MPI if it is stale, and launches it.
set -euo pipefail

usage() {
  cat <<'TEXT'
usage: mpirun.sh [LAUNCHER OPTIONS] COMMAND [ARGUMENTS]
   as: mpirun.sh -np 128 gem graph.txt 100
   or: mpirun.sh --build        to build ./pgem and launch nothing
   or: mpirun.sh bench ...      to build ./pgem and run a study, which launches its own jobs

What precedes pgem's command, or --, goes to the launcher.
  MPIRUN       the launcher (default mpirun)
  MPICC        the compiler wrapper (default the mpicc beside the launcher, or on the PATH)
  PGEM_BINARY  a binary to launch as it is, in place of building ./pgem
TEXT
}

fail() {
  echo "mpirun.sh: $1" >&2
  exit 1
}

# wrapper prints the path of the compiler wrapper that belongs to the launcher: the one beside
# it, as mpicc.mpich is beside mpirun.mpich, or else the PATH's.
wrapper() {
  if [[ -z ${MPICC:-} && ${launcher##*/} =~ ^mpi(run|exec)(.*)$ && -x ${launcher%/*}/mpicc${BASH_REMATCH[2]} ]]; then
    echo "${launcher%/*}/mpicc${BASH_REMATCH[2]}"
  else
    command -v "${MPICC:-mpicc}"
  fi
}

build() {
  if ! command -v go >/dev/null; then
    [[ -x $binary ]] || fail "cannot build $binary: go is not on the PATH"
    return # a compute node may have the binary but no compiler
  fi
  local compiler identity commit flags=(-C "$root" -o "$binary")
  # Go records the commit only in a plain clone, and only if GOFLAGS lets it.
  if [[ -e $root/.git ]] && commit=$(git -C "$root" describe --always --dirty --abbrev=40 --exclude '*' 2>/dev/null); then
    flags+=(-ldflags "-X pgem/internal/present/version.stamp=$commit")
  fi
  if compiler=$(wrapper); then
    # Go's cache cannot see which MPI is behind the wrapper, so a flag tells it.
    identity=$({ echo "$compiler"; "$compiler" -show 2>&1 || true; } | cksum)
    CGO_ENABLED=1 CC=$compiler CGO_CFLAGS="${CGO_CFLAGS:--O2} -DPGEM_MPI=${identity%% *}" \
      go build "${flags[@]}" -tags mpi,mpicc ./cmd/pgem
  elif [[ -n ${MPICC:-} ]]; then
    fail "$MPICC is not on the PATH"
  elif pkg-config --exists mpi-c 2>/dev/null; then
    CGO_ENABLED=1 go build "${flags[@]}" -tags mpi ./cmd/pgem
  else
    fail "found neither mpicc nor pkg-config's mpi-c; install MPI's headers (Debian: libopenmpi-dev) or load its module"
  fi
}

# Open MPI has a slot for each core, not for each hardware thread.
slots() {
  local threads cores
  threads=$(OMP_NUM_THREADS='' nproc 2>/dev/null || sysctl -n hw.physicalcpu)
  cores=$(lscpu -p=core,socket 2>/dev/null | grep -v '^#' | sort -u | wc -l) || cores=$threads
  echo $((cores < threads ? cores : threads))
}

root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
binary=$root/pgem
launcher=$(command -v "${MPIRUN:-mpirun}") || true
if [[ $* == --build ]]; then
  command -v go >/dev/null || fail "go is not on the PATH"
  build
  exit
fi

options=()
ranks=0
hosts=${SLURM_JOB_ID:-}${PBS_JOBID:-}${LSB_JOBID:-}${PE_HOSTFILE:-}
while (($#)); do
  case $1 in
    gem | lrw | local | ppc | eslrw | knn | eval | convert | generate | bench | version | help) break ;;
    --) shift && break ;;
    -h | --help) usage && exit 0 ;;
    -np | --np | -n | --n | -c) ranks=${2:-0} ;;
    -H | -host* | --host* | -machinefile* | --machinefile*) hosts=given ;;
  esac
  options+=("$1")
  shift
done
if (($# == 0)); then
  usage >&2
  exit 2
fi

binary=${PGEM_BINARY:-$binary}
[[ -n $launcher || $1 == bench ]] ||
  fail "${MPIRUN:-mpirun} is not on the PATH; install MPI (Debian: openmpi-bin libopenmpi-dev) or load its module"
[[ -n ${PGEM_BINARY:-} ]] || build
if [[ $1 == bench ]]; then
  if ((${#options[@]})); then
    echo "mpirun.sh: bench launches its own jobs; give it --np and --launcher in place of: ${options[*]}" >&2
    exit 2
  fi
  exec "$binary" "$@"
fi

# Other launchers need none of this, and do not know the flags.
if [[ $("$launcher" --version 2>&1) =~ Open\ MPI|OpenRTE ]]; then
  if [[ $(id -u) == 0 ]]; then
    options+=(--allow-run-as-root)
    if [[ -z $hosts ]]; then # most likely a container, whose network interfaces lead nowhere
      export OMPI_MCA_btl=${OMPI_MCA_btl:-self,vader} OMPI_MCA_oob_tcp_if_include=${OMPI_MCA_oob_tcp_if_include:-lo}
    fi
  fi
  if [[ -z $hosts && $ranks =~ ^[1-9][0-9]*$ ]] && ((ranks > $(slots))); then
    options+=(--oversubscribe)
  fi
fi
exec "$launcher" ${options[@]+"${options[@]}"} "$binary" "$@"
