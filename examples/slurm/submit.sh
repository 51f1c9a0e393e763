#!/usr/bin/env bash
# Submits a sweep as a Slurm job array, and the merge that follows it. Prints the two job ids.
#
#     submit.sh SHARDS DIR SCENARIO --vary KEY=A,B,C [more options of sphere-mpc sweep]
#
# Every node must see DIR, the scenario's file and the program: sphere-mpc on the PATH, or the file that SPHERE_MPC names.
# sbatch takes SBATCH_PARTITION, SBATCH_ACCOUNT and SBATCH_TIMELIMIT from the environment.
# SHARDS must be below the site's MaxArraySize, so by default at most 1000.
# To finish a sweep that was cut short, submit the same line again.
set -euo pipefail

if (($# < 4)) || [[ ! $1 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 SHARDS DIR SCENARIO --vary KEY=A,B,C [OPTION]..." >&2
    exit 2
fi
shards=$1 folder=$2
shift 2
here=$(dirname "${BASH_SOURCE[0]}")
if ! SPHERE_MPC=$(command -v "${SPHERE_MPC:-sphere-mpc}"); then
    echo "error: Cannot find sphere-mpc. Put it on the PATH, or set SPHERE_MPC to its path." >&2
    exit 2
fi
export SPHERE_MPC

# sbatch itself would only call the array invalid.
limit=$(scontrol show config 2>/dev/null | sed -n 's/^MaxArraySize *= *\([0-9][0-9]*\).*/\1/p') || true
if [[ -n $limit ]] && ((shards >= limit)); then
    echo "error: Slurm's MaxArraySize is $limit here, so an array stops at index $((limit - 1)). Use fewer shards." >&2
    exit 2
fi

# Slurm does not make a log's folder, and reads a single % in its name as a pattern.
mkdir -p -- "$folder/logs"
logs=${folder//%/%%}/logs

# On a site with several clusters, an id is followed by a semicolon and the cluster's name.
array=$(sbatch --parsable --export=ALL --array="1-$shards" --output="$logs/shard-%a.log" "$here/shard.sbatch" "$shards" "$folder" "$@")
array=${array%%;*}

# With afterok, a lost shard would leave the merge waiting for ever. With afterany, the merge runs and names that shard.
merge=$(sbatch --parsable --export=ALL --dependency="afterany:$array" --output="$logs/merge.log" "$here/merge.sbatch" "$folder")
echo "$array ${merge%%;*}"
