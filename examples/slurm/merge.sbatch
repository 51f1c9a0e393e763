#!/usr/bin/env bash
# Writes a sweep's results after its shards have ended. If one is missing, the job fails and its log names the shard.
#
#     sbatch --dependency=afterany:ARRAY_ID merge.sbatch DIR
#
#SBATCH --job-name=sweep-merge
#SBATCH --ntasks=1
#SBATCH --mem=1G
#SBATCH --time=00:30:00
set -euo pipefail

exec "${SPHERE_MPC:-sphere-mpc}" merge "$1"
