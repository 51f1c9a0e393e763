#!/usr/bin/env bash
# One shard of a sweep, as a task of a job array. It runs a case on each CPU that it is given.
#
#     sbatch --array=1-SHARDS shard.sbatch SHARDS DIR SCENARIO --vary KEY=A,B,C [OPTION]...
#
#SBATCH --job-name=sweep
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=2
#SBATCH --mem-per-cpu=1G
#SBATCH --time=01:00:00
#SBATCH --requeue
set -euo pipefail

# The count is an argument, and not the array's size, so that --array=3 repeats one shard of the same split.
shards=$1 folder=$2
shift 2
exec "${SPHERE_MPC:-sphere-mpc}" sweep "$@" --out "$folder" --shard "$SLURM_ARRAY_TASK_ID/$shards" --threads "${SLURM_CPUS_PER_TASK:-1}"
