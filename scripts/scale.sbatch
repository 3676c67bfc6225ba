#!/usr/bin/env bash
# A speedup study under Slurm, at 1, 2, 4, ... ranks up to the job's tasks. docs/cluster.md
# explains it. Options on sbatch's command line override these; a study wants whole nodes, and
# all their memory for its runs on few ranks.
#SBATCH --job-name=pgem-scale
#SBATCH --output=pgem-scale-%j.log
#SBATCH --time=1:00:00
#SBATCH --exclusive
#SBATCH --mem=0
set -euo pipefail

if (($# < 3)) || [[ -z ${SLURM_NTASKS:-} ]]; then
  echo "usage: sbatch --ntasks N scripts/scale.sbatch GRAPH K DIR [--placement packed|spread] [FLAGS OF pgem bench scale]" >&2
  exit 2
fi

# Slurm runs a copy of this script, so the binary is sought where the job was submitted.
pgem=${PGEM_BINARY:-./pgem}
if ! version=$("$pgem" version) || [[ $version == *"no MPI" ]]; then
  echo "scale.sbatch: $pgem is not a pgem with MPI; run ./mpirun.sh --build, or set PGEM_BINARY" >&2
  exit 1
fi

counts=
for ((ranks = 1; ranks < SLURM_NTASKS; ranks *= 2)); do
  counts+=$ranks,
done

# bench scale gives each step its nodes: the fewest that hold it, or all with --placement spread.
exec "$pgem" bench scale "$1" "$2" --out "$3" --np "$counts$SLURM_NTASKS" \
  --launcher "srun --kill-on-bad-exit=1 --cpu-bind=cores" "${@:4}"
