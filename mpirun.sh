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

# names_hosts succeeds if the text, which is options or settings, may place ranks on other machines.
names_hosts() {
  local option='--?(H|f|rf|am|app|tune|configfile|(add-|default-)?host(s|file|list)?|machinefile|rankfile|nolocal)'
  local parameter='(orte|prte)_(default_hostfile|default_dash_host|rankfile)|rmaps_rank_file_path'
  [[ " $1 " =~ [[:space:]]($option)[[:space:]=]|($parameter)[[:space:]=]|[[:space:]=](rankfile|seq)[:[:space:]] ]]
}

# is_local succeeds if no scheduler, option, variable or file of the launcher gives it hosts.
is_local() {
  local jobs=${SLURM_JOB_ID:-}${SLURM_JOBID:-}${PBS_JOBID:-}${LSB_JOBID:-}${PE_HOSTFILE:-}${COBALT_JOBID:-}${LOADL_HOSTFILE:-}
  [[ -z $jobs${FLUX_URI:-}${HYDRA_HOST_FILE:-}${I_MPI_HYDRA_HOST_FILE:-} ]] || return
  local settings prefix
  prefix=$(dirname "$(dirname "$(readlink -f "$launcher")")")
  [[ $prefix != /usr ]] || prefix=/etc/openmpi
  settings=$(
    env | grep -E '^(OMPI|PRTE)_MCA_[^=]*=.'
    grep -shv '^[[:space:]]*#' "${HOME:-}"/.{openmpi,prte}/mca-params.conf "$prefix"/{,etc/}{openmpi,prte}-mca-params.conf
  ) || true
  ! names_hosts "${options[*]:-} $settings" &&
    ! grep -qs '^[[:space:]]*[^#[:space:]]' "$prefix"/{,etc/}{openmpi,prte}-default-hostfile
}

# reads_stdin succeeds if one of pgem's arguments may stand for standard input.
reads_stdin() {
  local argument previous=
  for argument; do
    [[ $argument =~ ^(-|/dev/stdin|/dev/fd/0)$ && ! $previous =~ ^(-o|--output|--tree|--truth-out)$ ]] && return
    previous=$argument
  done
  return 1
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
while (($#)); do
  case $1 in
    gem | partition | leiden | lrw | local | ppc | eslrw | knn | info | eval | cut | split | convert | generate | bench | version | help) break ;;
    --) shift && break ;;
    -h | --help) usage && exit 0 ;;
    -np | --np | -n | --n | -c) ranks=${2:-0} ;;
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

library=$("$launcher" --version 2>&1) || true
# Hydra kills a job when more than a pipe's buffer of standard input waits for rank 0. On this
# machine the ranks can inherit it instead.
if [[ $library =~ HYDRA ]] && reads_stdin "$@"; then
  if is_local; then
    exec "$launcher" ${options[@]+"${options[@]}"} sh -c 'exec "$@" <&9' sh "$binary" "$@" 9<&0 </dev/null
  fi
  echo "mpirun.sh: warning: Hydra fails on more than 64 KiB of standard input; give a file, or a named pipe on the first node" >&2
fi
# Other launchers need none of this, and do not know the flags.
if [[ $library =~ Open\ MPI|OpenRTE ]]; then
  if [[ $(id -u) == 0 ]]; then
    options+=(--allow-run-as-root)
    if is_local; then # most likely a container, whose network interfaces lead nowhere
      export OMPI_MCA_btl=${OMPI_MCA_btl:-self,vader} OMPI_MCA_oob_tcp_if_include=${OMPI_MCA_oob_tcp_if_include:-lo}
    fi
  fi
  if ! is_local; then # or mpirun waits a quarter of an hour for a host that is cut off
    export OMPI_MCA_oob_tcp_keepalive_time=${OMPI_MCA_oob_tcp_keepalive_time:-10} \
      OMPI_MCA_oob_tcp_keepalive_intvl=${OMPI_MCA_oob_tcp_keepalive_intvl:-5} \
      OMPI_MCA_oob_tcp_keepalive_probes=${OMPI_MCA_oob_tcp_keepalive_probes:-4}
  fi
  if [[ $ranks =~ ^[1-9][0-9]*$ ]] && ((ranks > $(slots))) && is_local; then
    options+=(--oversubscribe)
  fi
fi
exec "$launcher" ${options[@]+"${options[@]}"} "$binary" "$@"
