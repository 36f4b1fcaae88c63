#!/bin/sh
# Runs the Rust tests and then the Python tests. Needs a Rust toolchain, and python3 with venv.
#   scripts/test.sh           all of them
#   scripts/test.sh ARGS...   only the Python tests, with these arguments for pytest
set -eu
cd "$(dirname "$0")/.."

target=${CARGO_TARGET_DIR:-$PWD/target}
[ -x "$target/venv/bin/pip" ] || python3 -m venv "$target/venv"
"$target/venv/bin/pip" install --quiet --disable-pip-version-check -r python/requirements-test.txt
export PYO3_PYTHON="$target/venv/bin/python" PYO3_BUILD_EXTENSION_MODULE=1

# With the tests' own features, so that the module and the tests share one build of the crate.
cargo build --locked --workspace --lib --test layers
rm -f python/moeadsl/_native.abi3.so
cp "$target/debug/lib_native.so" python/moeadsl/_native.abi3.so

[ $# -gt 0 ] || cargo test --locked --workspace
export PYTHONPATH="$PWD/python" MOEADSL="$target/debug/moeadsl"
OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 "$PYO3_PYTHON" -m pytest --quiet "$@"
