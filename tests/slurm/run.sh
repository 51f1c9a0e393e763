#!/usr/bin/env bash
# Runs examples/slurm on a real one-node Slurm, and compares the merged results with those of a plain sweep.
#
# It needs root on Debian or Ubuntu, and installs the packages that are missing. The cluster has its own key, configuration
# and state in a temporary folder, listens only on loopback, and is stopped at the end. Set SPHERE_MPC to skip the build.
set -euo pipefail
repository=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
examples=$repository/examples/slurm
passed=0
daemons=()

fail() {
    echo "Failed: $*" >&2
    tail -n 15 "$work"/*.log "$work"/*/logs/*.log >&2 2>/dev/null || true
    echo "$passed passed, 1 failed"
    exit 1
}

# check WHAT COMMAND...
check() {
    "${@:2}" || fail "$1"
    passed=$((passed + 1))
    echo "ok: $1"
}

# await WHAT COMMAND...
await() {
    local deadline=$((SECONDS + 180))
    until "${@:2}" 2>/dev/null; do
        ((SECONDS < deadline)) || fail "timed out before $1"
        sleep 0.2
    done
}

start() {
    "$@" >"$work/$1.log" 2>&1 &
    daemons=("$!" "${daemons[@]}")
}

stop() {
    local daemon tries
    if ((${#daemons[@]} == 3)); then
        timeout 10 scancel --partition=test || true
        for ((tries = 0; tries < 20; tries++)); do
            [[ -n $(timeout 2 squeue --noheader) ]] || break
            sleep 0.5
        done
    fi
    for daemon in "${daemons[@]}"; do
        kill "$daemon" 2>/dev/null && wait "$daemon" || true
    done
    rm -rf "$work"
}

free_port() {
    local port=$1
    while [[ -n $(ss -Htan "sport = :$port") ]]; do port=$((port + 1)); done
    echo "$port"
}

node_is_idle() { [[ $(sinfo --noheader --format=%T) == idle ]]; }
queue_is_empty() { local jobs; jobs=$(squeue --noheader) && [[ -z $jobs ]]; }
exit_code_is() { [[ $(scontrol --oneliner show job "$1") == *" ExitCode=$2:0 "* ]]; }

listens_on_loopback() {
    local sockets
    sockets=$(ss -Hltnp | grep -E "pid=($(IFS='|' && echo "${daemons[*]}"))," | awk '{ print $4 }')
    [[ $(grep -c '^127\.' <<<"$sockets") == 2 ]] && ! grep -qv '^127\.' <<<"$sockets"
}

# The timings come before any cell that can hold a comma.
without_timings() {
    awk -F, -v OFS=, 'NR == 1 { for (i = 1; i <= NF; i++) if ($i ~ /step_us/) timing[i] } { for (i in timing) $i = ""; print }' "$1/results.csv"
}

matches_plain_sweep() { [[ $(wc -l <"$1/results.csv") == 19 ]] && diff <(without_timings plain) <(without_timings "$1"); }

((EUID == 0)) || { echo "Run this as root: slurmd needs it." >&2; exit 2; }
if ! hash munged slurmctld slurmd sbatch ss 2>/dev/null; then
    apt-get update
    DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends slurm-wlm munge iproute2
fi

# Slurm binds either to every interface or to the address of the machine's name.
node=$(hostname -s)
address=$(getent ahostsv4 "$(hostname)" | awk 'NR == 1 { print $1 }') || true
[[ $address == 127.* ]] || { echo "The name $(hostname) must resolve to a loopback address, as Debian's /etc/hosts has it." >&2; exit 2; }

# munged insists that everybody can reach its socket.
work=$(mktemp -d)
trap stop EXIT
chmod 755 "$work"
if [[ -z ${SPHERE_MPC:-} ]]; then
    dotnet build "$repository/src/SphereMpc.Cli" --output "$work/program" --disable-build-servers --nologo --verbosity quiet
    SPHERE_MPC=$work/program/sphere-mpc
fi
SPHERE_MPC=$(realpath "$(command -v "$SPHERE_MPC")")
cd "$work"
mkdir state spool

# Nothing in the caller's environment may send these jobs to another cluster.
unset "${!SLURM_@}" "${!SBATCH_@}" "${!SQUEUE_@}" "${!SCANCEL_@}" "${!SINFO_@}"
export SPHERE_MPC SLURM_CONF=$work/slurm.conf
controller_port=$(free_port 16817)
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=$node($address)
SlurmctldPort=$controller_port
SlurmdPort=$(free_port $((controller_port + 1)))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket=$work/munge.socket
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
# The node claims room for three shards at once, whatever the machine has, so that they write to the folder together.
SlurmdParameters=config_overrides
NodeName=$node NodeAddr=$address CPUs=6 RealMemory=8000
PartitionName=test Nodes=$node Default=YES State=UP
CONF

mungekey --create --keyfile="$work/munge.key"
start munged --foreground --socket="$work/munge.socket" --key-file="$work/munge.key" --pid-file="$work/munged.pid" --seed-file="$work/munged.seed"
await "munged started" test -S munge.socket
start slurmctld -D
start slurmd -D -N "$node"
await "the node came up" node_is_idle
check "the daemons listen only on loopback" listens_on_loopback

# 18 cases, of which the six with a negative inductance fail.
"$SPHERE_MPC" init wind-turbine "my turbine.toml" >/dev/null
sweep=("my turbine.toml" --set "reference.reactive_power_var=[[0, 0], [0.1, 200]]" --set simulation.duration_s=0.2
    --vary controller.horizon=1:3 --vary "controller.balancing=none,sequential" --vary "machine.inductance_h=0.019,-1,0.025")
"$SPHERE_MPC" sweep "${sweep[@]}" --out plain >plain.log 2>&1 || fail "the plain sweep"

jobs=$("$examples/submit.sh" 4 "100%a grid" "${sweep[@]}")
await "the array and its merge ended" queue_is_empty
check "the merge follows the array and succeeds" exit_code_is "${jobs#* }" 0
check "four shards give the results of a plain sweep" matches_plain_sweep "100%a grid"
check "each shard has its log" grep -q "Shard 4/4 is done" "100%a grid/logs/shard-4.log"

# The partition is closed while shard 2 is cancelled, so that it cannot start first.
scontrol update PartitionName=test State=DOWN
jobs=$("$examples/submit.sh" 3 lossy "${sweep[@]}")
scancel "${jobs% *}_2"
scontrol update PartitionName=test State=UP
await "the array with a lost shard ended" queue_is_empty
check "the merge fails after a lost shard" exit_code_is "${jobs#* }" 1
check "it names that shard alone" grep -q "Missing: shard 2/3\. Run" lossy/logs/merge.log
check "it writes no results" test ! -e lossy/results.csv

"$examples/submit.sh" 3 lossy "${sweep[@]}" >/dev/null
await "the second submission ended" queue_is_empty
check "submitting again keeps the finished cases" grep -q "6 of 6 cases are done already" lossy/logs/shard-1.log
check "and completes the sweep" matches_plain_sweep lossy

echo "$passed passed, 0 failed"
