#!/usr/bin/env bash
# Builds moeadsl, installs the peers into benches/.venv, and prints a benchmark's tables.
#   benches/run.sh           speed beside the peers
#   benches/run.sh growth    growth with size, and threads
#   benches/run.sh formulas  formulas beside their built-in twins
#   benches/run.sh quality   fronts beside the peers' (about half an hour the first time)
#   benches/run.sh ctaea     C-TAEA's fronts and speed beside pymoo's (about six minutes the first time)
#   benches/run.sh discrete  fronts on bits and permutations; with `speed`, NSGA-II beside pymoo and genoxide
#   benches/run.sh collapse  how often each selector's defaults lose the front
#   benches/run.sh workers   how busy `--workers` keeps a simulator, and what a noisy front claims
#   benches/run.sh published fronts beside figures from the literature
set -euo pipefail
cd "$(dirname "$0")"

venv=${BENCH_VENV:-.venv}
if [ ! -x "$venv/bin/python" ]; then
    python3 -m venv "$venv"
fi
"$venv/bin/pip" install --quiet --disable-pip-version-check \
    pygmo==2.20.0 pymoo==0.6.2 moocore==0.3.2 platypus-opt==1.4.1 deap==1.4.4 genoxide==0.13.1 numba matplotlib
cargo build --release --quiet

export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE
exec "$venv/bin/python" "${1:-speed}.py" "${@:2}"
