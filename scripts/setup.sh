# Installs and builds what ./run needs. The caller sets root.
#
# These scripts keep to Bash 3.2 and to portable options, because macOS has nothing newer.

source "$root/scripts/debian.sh"
source "$root/scripts/conda.sh"

say() { printf 'run: %s\n' "$*"; }
fail() { say "$*"; exit 2; }
cores() { nproc 2>/dev/null || getconf _NPROCESSORS_ONLN; }

# Takes the folder to build in.
use_build_folder() {
    mkdir -p "$1"
    build=$(cd "$1" && pwd -P)
    venv=$build/venv
}

# Runs a command, and shows its output only if it fails.
quietly() {
    "$@" >"$build/last.log" 2>&1 && return
    tail -n 60 "$build/last.log"
    fail "this failed: $*  (its whole output is in $build/last.log)"
}

# Dependencies come in groups, so that each command installs only what it needs. Takes a group.
python_packages() {
    case $1 in
    test) echo "pytest pytest-timeout pytest-xdist hypothesis sigmf dask[distributed] h5py" ;;
    lint) echo "ruff==0.14.0 mypy==1.18.2 import-linter==2.5.2" ;;
    package) echo pip ;;
    esac
}

# Prints the first python3 of the system that imports all that the module needs.
system_python() {
    local python
    for python in /usr/bin/python3 $(type -ap python3); do
        "$python" -c 'import gnuradio.gr, matplotlib, scipy, tqdm' 2>/dev/null || continue
        echo "$python"
        return
    done
    return 1
}

# On a system without apt, the user may have installed everything by hand.
system_has_build_tools() {
    ! is_debian && type cmake ninja c++ pkg-config >/dev/null 2>&1 &&
        pkg-config --exists 'gnuradio-runtime >= 3.10' 'libhwy >= 1.0' && system_python >/dev/null
}

# Decides where GNU Radio comes from. `conda_env` becomes an environment's folder, or stays empty
# for the system's packages. Takes the groups that are needed.
choose_provider() {
    conda_env=
    if has_gnuradio "${CONDA_PREFIX:-}"; then
        conda_env=$CONDA_PREFIX
    elif [[ -e $build/conda.done ]]; then
        conda_env=$build/conda
    elif [[ $(cat "$build/location" 2>/dev/null) == "$(location)" ]] && are_installed "$@"; then
        return
    elif ! system_has_build_tools && ! try_debian_packages $(debian_packages "$@"); then
        conda_env=$build/conda
        create_conda_env "$obstacle"
    fi
}

location() { echo "$root $build $conda_env"; }
group_state() { echo "$(debian_packages "$1") $(conda_packages "$1") $(python_packages "$1")"; }

are_installed() {
    local group
    for group; do
        [[ $(cat "$build/$group.done" 2>/dev/null) == "$(group_state "$group")" ]] || return
    done
}

create_venv() {
    local python=$conda_env/bin/python
    [[ $conda_env ]] || python=$(system_python) ||
        fail "no python3 here can import gnuradio: install GNU Radio 3.10 with its Python bindings"
    quietly "$python" -m venv --system-site-packages --without-pip "$venv"
}

install_python_packages() {
    (($#)) || return 0
    say "installing Python packages into $venv: $*"
    "$venv/bin/python" -m pip --version >/dev/null 2>&1 || quietly "$venv/bin/python" -m ensurepip
    # GNU Radio was built against this NumPy, and may not import with another.
    local numpy
    numpy=$("$venv/bin/python" -c 'import numpy; print(numpy.__version__)')
    quietly "$venv/bin/python" -m pip install "numpy==$numpy" "$@"
}

install_groups() {
    choose_provider "$@"
    # A venv and a CMake cache hold absolute paths, so a moved checkout starts afresh. So does one
    # whose GNU Radio now comes from elsewhere.
    if [[ ! -x $venv/bin/python || $(cat "$build/location" 2>/dev/null) != "$(location)" ]]; then
        rm -rf "$venv" "$build/cmake" "$build/tidy"
        find "$build" -maxdepth 1 -name '*.done' ! -name conda.done -delete
        location >"$build/location"
    fi
    local group
    for group; do
        are_installed "$group" && continue
        [[ -z $conda_env ]] || install_conda_group "$group"
        [[ -x $venv/bin/python ]] || create_venv
        (set -f && install_python_packages $(python_packages "$group"))
        group_state "$group" >"$build/$group.done"
    done
    [[ -z $conda_env ]] || activate_conda_env
}

build_module() {
    say "building (the first time takes a few minutes)"
    quietly cmake -S "$root" -B "$build/cmake" -G Ninja "-DCMAKE_INSTALL_PREFIX=$venv" \
        "-DPython_EXECUTABLE=$venv/bin/python" ${PMOD3D_CMAKE_ARGS:-}
    quietly cmake --build "$build/cmake" --parallel "$(cores)"
    # An install adds files but never removes one that left the sources.
    rm -rf "$venv"/lib/python*/site-packages/gnuradio "$venv/share/gnuradio"
    quietly cmake --install "$build/cmake"
}

source_state() {
    printf '%s\n' "$root" "${PMOD3D_CMAKE_ARGS:-}"
    (cd "$root" && find CMakeLists.txt apps cmake data grc include lib python \
        -name __pycache__ -prune -o -type f -exec cksum {} + | sort | cksum)
}

# Builds the tests' own bindings, and sets the environment that the tests need.
prepare_tests() {
    quietly cmake --build "$build/cmake" --parallel "$(cores)" --target stages
    export PYTHONPATH=$build/cmake/tests/bindings${PYTHONPATH:+:$PYTHONPATH}
    # The tests fill every core, and OpenBLAS's threads would spin while they wait for one.
    export OPENBLAS_NUM_THREADS=1
    # Hundreds of commands start, and each would compile the package anew where caching is off.
    export PYTHONDONTWRITEBYTECODE= PYTHONPYCACHEPREFIX=$build/bytecode
}

# Takes the groups that are needed.
prepare() {
    # Commands in a pipe start together, and only one of them should build. macOS has no flock.
    exec 9>"$build/lock"
    ! type flock >/dev/null 2>&1 || flock 9
    install_groups "$@"
    local state
    state=$(source_state)
    if [[ $(cat "$build/module.done" 2>/dev/null) != "$state" ]]; then
        build_module
        printf '%s\n' "$state" >"$build/module.done"
    fi
    exec 9>&-
}
