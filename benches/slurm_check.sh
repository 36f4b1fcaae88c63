#!/bin/bash
# Starts a one-node Slurm on the loopback address, and checks `study --slurm` and `srun` on it against local work.
# Usage, as root: benches/slurm_check.sh [BINARY]. Needs the packages slurmctld, slurmd, slurm-client, munge and ngspice.
set -euo pipefail

binary=$(realpath "${1:-target/release/moeadsl}")
examples=$(realpath "$(dirname "$0")/../examples")
state=$(mktemp -d)
chmod 755 "$state"
daemons=()
clean_up() {
    for daemon in "${daemons[@]}"; do
        kill "$daemon" && wait "$daemon" || true
    done
    rm -rf "$state"
}
trap clean_up EXIT

start() {
    "$@" >>"$state/daemons.log" 2>&1 &
    daemons=("$!" "${daemons[@]}")
}

fail() {
    echo "FAILED: $1" >&2
    tail -n 20 "$state/daemons.log" >&2
    exit 1
}

await() {
    for _ in $(seq 240); do
        if "$@"; then return; fi
        sleep 0.5
    done
    fail "gave up waiting for: $*"
}

node_is_idle() { [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ]; }
queue_is_empty() { [ -z "$(squeue --noheader)" ]; }

start_slurm() {
    local host
    host=$(hostname -s)
    export SLURM_CONF=$state/slurm.conf
    mkdir "$state/controller" "$state/node"
    cat >"$SLURM_CONF" <<CONF
ClusterName=check
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
SlurmUser=root
AuthInfo=socket=$state/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
MaxArraySize=4
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
NodeName=$host NodeAddr=127.0.0.1 CPUs=$(nproc)
PartitionName=all Nodes=ALL Default=YES
CONF
    (umask 077 && head -c 128 /dev/urandom >"$state/munge.key")
    start munged --foreground --key-file="$state/munge.key" --socket="$state/munge.socket" \
        --pid-file="$state/munged.pid" --seed-file="$state/munged.seed"
    await test -S "$state/munge.socket"
    start slurmctld -D
    start slurmd -D
    await node_is_idle
}

moeadsl() { "$binary" "$@" >"$state/said" 2>&1 || fail "moeadsl $*: $(cat "$state/said")"; }
said() { grep -q "$1" "$state/said" || fail "expected '$1' in: $(cat "$state/said")"; }
equals_local() {
    cmp <(cut -d, -f1-4,6- local/results.csv) <(cut -d, -f1-4,6- "$1/results.csv") || fail "$1 differs"
    [ -s "$1/report.html" ] || fail "$1 has no report"
}

start_slurm
cd "$state"
study=(study --recipe nsga2 --recipe pde-peda --problem zdt1 --problem car-side --generations 20 --runs 6)
moeadsl "${study[@]}" --out local

echo "an awkward folder name, the array limit, and --wait"
awkward='a b%j$(touch injected)'\''`touch injected`'
moeadsl "${study[@]}" --out "$awkward" --slurm -- --wait
said "an array of 4"
equals_local "$awkward"
[ ! -e injected ] || fail "the job script ran a part of the name"

echo "a queued job is left alone, and a cancelled task is submitted again with the same options"
moeadsl "${study[@]}" --out held --slurm --tasks 3 --throttle 2 -- --hold --quiet --comment=mine
job=$(squeue --noheader --format=%F | sort -u)
said "as job $job"
scontrol show job "$job" | grep -q ArrayTaskThrottle=2 || fail "the array has no throttle"
SQUEUE_STATES=RUNNING SQUEUE_PARTITION=other SQUEUE_NAMES=other moeadsl resume held
said "0 of 24 runs are made"
scancel "${job}_1"
scontrol release "${job}_0,${job}_2"
await queue_is_empty
moeadsl resume held --slurm --tasks 2
said "submitted 8 runs"
[ "$(squeue --noheader --format=%k | sort -u)" = mine ] || fail "the options were lost"
scontrol release "$(squeue --noheader --format=%F | sort -u)"
await queue_is_empty
moeadsl resume held
equals_local held

echo "a job whose id is lost is found by its script"
mkdir mute
printf '#!/bin/sh\nexec %s --quiet "$@"\n' "$(command -v sbatch)" >mute/sbatch
chmod +x mute/sbatch
PATH=$state/mute:$PATH moeadsl "${study[@]}" --out 'no id' --slurm --tasks 1 -- --hold
moeadsl resume 'no id'
said "still in the queue"

echo "a requeued task makes no run twice"
job=$(squeue --noheader --format=%F)
scontrol release "$job"
await queue_is_empty
scontrol requeue "${job}_0"
scontrol update "job=${job}_0" StartTime=now
await queue_is_empty
[ "$(ls 'no id/journal')" = 1.bin ] || fail "the task repeated its runs"
moeadsl resume 'no id'
equals_local 'no id'

echo "options that sbatch refuses"
if "$binary" "${study[@]}" --out refused --slurm -- --partition=none >said 2>&1; then fail "it was accepted"; fi
said "did not accept"
moeadsl resume refused --slurm --tasks 2 -- --wait
equals_local refused

echo "one command per design, through srun"
cp "$examples"/filter.{mop,cir} .
sed 's/\["ngspice"/["srun", "--ntasks=1", "ngspice"/; s/timeout=20/timeout=120/' filter.mop >cluster.mop
for problem in filter cluster; do
    moeadsl run nsga2 --problem $problem.mop --population 6 --evaluations 12 --threads 2 --out $problem
done
cmp filter/front.csv cluster/front.csv || fail "srun gave other values"
[ "$(squeue --noheader --states=CD --name=ngspice | wc -l)" = 12 ] || fail "the designs were no jobs"

echo "a design that runs out of time leaves no job behind"
echo 'var x in 600 .. 601; simulate y with ["srun", "sleep", "{{x}}"] read="y" timeout=3 retries=0; minimize y;' >slow.mop
printf 'x\n600\n' >slow.csv
"$binary" eval slow.mop slow.csv >said 2>&1 || true
said "still ran after 3 s"
await queue_is_empty

echo "a cluster without arrays"
sed -i s/MaxArraySize=4/MaxArraySize=0/ "$SLURM_CONF"
scontrol reconfigure
await node_is_idle
moeadsl "${study[@]}" --out single --slurm -- --wait
said "allows no arrays"
equals_local single
echo "all passed"
