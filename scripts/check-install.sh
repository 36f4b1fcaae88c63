#!/bin/sh
# Installs the committed tree in every way that users do, outside the checkout, and runs each installation from
# an empty folder. It makes five release builds, which share their dependencies.
#   PROFILE=dev           makes quicker builds, of slower programs
#   CARGO_TARGET_DIR=DIR  keeps the dependencies' builds for the next time
set -eu

checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$scratch/target}"
profile=${PROFILE:-release}
commit=$(git -C "$checkout" rev-parse HEAD)
cd "$scratch"

try() {
    mkdir "$scratch/$1/empty"
    (
        cd "$scratch/$1/empty"
        ../bin/moeadsl run pde-peda
        test -s runs/pde-peda-zdt1-1/front.csv
        ../bin/moeadsl reproduce pde-peda --runs 2
        test -s runs/*/comparison.csv
    )
    cmp from-package/empty/runs/pde-peda-zdt1-1/front.csv "$1/empty/runs/pde-peda-zdt1-1/front.csv"
}

# Installs the Python package from $2 into the new environment $1.
try_pip() {
    python3 -m venv "$1"
    "$1/bin/pip" install --quiet --disable-pip-version-check "$2"
    try "$1"
    (
        cd "$1/empty"
        ../bin/python -I -c '
import moeadsl, numpy, pathlib
assert all((pathlib.Path(moeadsl.__file__).parent / name).exists() for name in ("py.typed", "_native.pyi"))
result = moeadsl.run("pde-peda")
front = numpy.loadtxt("runs/pde-peda-zdt1-1/front.csv", delimiter=",", skiprows=1)
assert numpy.array_equal(numpy.hstack([result.x, result.f]), front)
assert abs(moeadsl.minimize(lambda x: (x[0] - 2) ** 2, [(-5, 5)], evaluations=2000).x[0, 0] - 2) < 0.01'
    )
}

cargo package --locked --no-verify --manifest-path "$checkout/Cargo.toml"
mkdir unpacked
tar -xzf "$CARGO_TARGET_DIR"/package/moeadsl-*.crate -C unpacked --strip-components 1
cargo install --locked --profile "$profile" --path unpacked --root from-package
# The binary must need none of its sources.
rm -r unpacked
try from-package

cargo install --locked --profile "$profile" --git "file://$checkout" --rev "$commit" --root from-git moeadsl
try from-git

export MATURIN_PEP517_ARGS="--profile $profile"
git clone --quiet "$checkout" clone
git -C clone checkout --quiet "$commit"
python3 -m venv builder
builder/bin/pip install --quiet --disable-pip-version-check build
builder/bin/python -m build --sdist --wheel --outdir dist clone
rm -rf clone
try_pip pip-wheel dist/moeadsl-*-abi3-*.whl
try_pip pip-source dist/moeadsl-*.tar.gz
try_pip pip-git "git+file://$checkout@$commit"

echo "all five installations work, and agree"
