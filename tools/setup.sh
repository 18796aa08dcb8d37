#!/bin/sh
# Installs what is missing on Debian 12 or 13: sh tools/setup.sh PART...
#   worker  .venv-worker, with the solver's packages
#   qgis    QGIS and Japanese fonts
#   test    both, the linters, .venv-qgis, and wheels for testing the plugin's installer
# The two environments are apart because the worker's NumPy 2 breaks Debian's GDAL bindings.
set -eu
cd "$(dirname "$0")/.."
PYTHON=/usr/bin/python3

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        echo "This needs root, and there is no sudo. As root, run: $*" >&2
        exit 1
    fi
}

apt_install() {
    missing=
    for package in "$@"; do
        dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
            missing="$missing $package"
    done
    [ -n "$missing" ] || return 0
    as_root apt-get update
    # shellcheck disable=SC2086
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y --no-install-recommends -o DPkg::Lock::Timeout=300 $missing
}

# once STAMP LIST COMMAND...: run the command unless it has succeeded for this list of packages.
once() {
    stamp=$1 list=$2
    shift 2
    cmp -s "$list" "$stamp" && return 0
    "$@"
    cp "$list" "$stamp"
}

# A virtual environment does not survive moving the clone or upgrading Python.
make_venv() {
    venv=$1
    shift
    made_for="$PWD $($PYTHON --version)"
    [ "$(cat "$venv/made-for" 2>/dev/null)" = "$made_for" ] && return 0
    $PYTHON -m venv --clear "$@" "$venv"
    printf '%s\n' "$made_for" >"$venv/made-for"
}

pip_install() {
    once "$1/$(basename "$2")" "$2" "$1/bin/python" -m pip install --prefer-binary -r "$2"
}

download_wheels() {
    rm -rf .venv-qgis/wheels
    .venv-qgis/bin/python -m pip download --only-binary=:all: -d .venv-qgis/wheels \
        -r resources/worker-packages.txt
}

set_up_worker() {
    apt_install ca-certificates python3 python3-venv libexpat1
    make_venv .venv-worker
    pip_install .venv-worker resources/worker-packages.txt
}

set_up_qgis() {
    apt_install qgis python3-qgis python3-pip fonts-dejavu-core fonts-noto-cjk
}

set_up_test() {
    set_up_worker
    set_up_qgis
    apt_install make git xvfb xauth poppler-utils gdal-bin gettext
    # What the programs in the wheel of eclipse-sumo take from the system.
    apt_install libatomic1 libgl1 libx11-6 libxext6 libxrender1
    pip_install .venv-worker tools/test-packages.txt
    make_venv .venv-qgis --system-site-packages
    pip_install .venv-qgis tools/qgis-test-packages.txt
    once .venv-qgis/wheels.txt resources/worker-packages.txt download_wheels
}

for part in "$@"; do
    "set_up_$part"
done
