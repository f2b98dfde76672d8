# Installs and builds what ./run needs. The caller sets root, build and venv.

declare -A system_packages=(
    [build]="g++ cmake ninja-build pkg-config gnuradio gnuradio-dev libhwy-dev pybind11-dev
        python3-dev python3-venv python3-numpy python3-scipy python3-matplotlib python3-tqdm
        python3-soundfile gir1.2-gtk-3.0"
    [device]="libuhd-dev"
    [test]="python3-pip xvfb xdotool fonts-dejavu-core python3-h5py iproute2"
    [lint]="python3-pip clang-format clang-tidy"
    [package]="python3-pip dpkg-dev file git"
    [harden]="clang libclang-rt-dev g++-aarch64-linux-gnu qemu-user"
)
declare -A python_packages=(
    [build]=""
    [device]=""
    [test]="pytest pytest-timeout pytest-xdist hypothesis sigmf dask[distributed]"
    [lint]="ruff==0.14.0 mypy==1.18.2 import-linter==2.5.2"
    [package]=""
    [harden]=""
)

# What a release of Debian or Ubuntu must offer: a package, its oldest version, and its name.
oldest_versions=("libhwy-dev 1.0 Highway" "gnuradio 3.10 GNU Radio")

say() { printf 'run: %s\n' "$*"; }
fail() { say "$*"; exit 2; }

# Runs a command, and shows its output only if it fails.
quietly() {
    "$@" >"$build/last.log" 2>&1 && return
    tail -n 60 "$build/last.log"
    fail "this failed: $*  (its whole output is in $build/last.log)"
}

require_new_enough() {
    local entry package oldest title offered
    for entry in "${oldest_versions[@]}"; do
        read -r package oldest title <<<"$entry"
        [[ " $* " == *" $package "* ]] || continue
        offered=$(LC_ALL=C apt-cache policy "$package" | sed -n 's/^ *Candidate: //p')
        # The epoch, before a colon, says nothing of the program's own version.
        [[ $offered == *[0-9]* ]] && dpkg --compare-versions "${offered#*:}" ge "$oldest~" && continue
        [[ $offered == *[0-9]* ]] || offered=none
        fail "gr-pmod3d needs $title $oldest or later, and this system offers $offered" \
            "(package $package). Nothing was installed. Debian 12 and 13 are known to work."
    done
}

install_system_packages() {
    if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
        say "this is not Debian or Ubuntu. If a step fails, install your system's equivalent of:" \
            "$* (GNU Radio 3.10, and Highway 1.0 or later)"
        return
    fi
    local name missing=() as_root=()
    for name; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$name" 2>/dev/null) == installed* ]] ||
            missing+=("$name")
    done
    if ((${#missing[@]} == 0)); then
        require_new_enough "$@"
        return
    fi
    if ((EUID != 0)); then
        command -v sudo >/dev/null || fail "there is no sudo. As root: apt-get install ${missing[*]}"
        say "some system packages are missing, so sudo may ask for your password"
        as_root=(sudo)
    fi
    # One stale source fails the update, yet the install may well succeed.
    "${as_root[@]}" apt-get update >"$build/last.log" 2>&1 || say "apt-get update reported errors"
    require_new_enough "$@"
    say "installing the missing system packages: ${missing[*]}"
    quietly "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y --no-install-recommends "${missing[@]}"
}

create_venv() {
    local python
    for python in /usr/bin/python3 $(type -ap python3); do
        if "$python" -c 'from gnuradio import gr' 2>/dev/null; then
            quietly "$python" -m venv --system-site-packages --without-pip "$venv"
            return
        fi
    done
    fail "no python3 here can import gnuradio: install GNU Radio 3.10 with its Python bindings"
}

install_python_packages() {
    (($#)) || return 0
    say "installing Python packages into $venv: $*"
    # GNU Radio was built against this NumPy, and may not import with another.
    local numpy
    numpy=$("$venv/bin/python" -c 'import numpy; print(numpy.__version__)')
    quietly "$venv/bin/python" -m pip install "numpy==$numpy" "$@"
}

build_module() {
    say "building (the first time takes a few minutes)"
    local options=(-G Ninja "-DCMAKE_INSTALL_PREFIX=$venv" "-DPython_EXECUTABLE=$venv/bin/python")
    options+=(${PMOD3D_CMAKE_ARGS:-})
    quietly cmake -S "$root" -B "$build/cmake" "${options[@]}"
    quietly cmake --build "$build/cmake" --parallel "$(nproc)"
    # An install adds files but never removes one that left the sources.
    rm -rf "$venv"/lib/python*/site-packages/gnuradio "$venv/share/gnuradio"
    quietly cmake --install "$build/cmake"
}

source_state() {
    printf '%s\n' "$root" "${PMOD3D_CMAKE_ARGS:-}"
    (cd "$root" && find CMakeLists.txt apps cmake data grc include lib python \
        -name __pycache__ -prune -o -type f -printf '%p %s %T@\n' | sort | cksum)
}

install_groups() {
    mkdir -p "$build"
    # A venv and a CMake cache hold absolute paths, so a moved checkout starts afresh.
    if [[ ! -x $venv/bin/python || $(cat "$build/location" 2>/dev/null) != "$root $build" ]]; then
        rm -rf "$venv" "$build/cmake" "$build"/*.done
        printf '%s\n' "$root $build" >"$build/location"
    fi
    local group state
    for group; do
        state="${system_packages[$group]} ${python_packages[$group]}"
        [[ $(cat "$build/$group.done" 2>/dev/null) == "$state" ]] && continue
        install_system_packages ${system_packages[$group]}
        [[ -x $venv/bin/python ]] || create_venv
        (set -f && install_python_packages ${python_packages[$group]})
        printf '%s\n' "$state" >"$build/$group.done"
    done
}

# Takes the folder of the build that is tested.
export_test_environment() {
    # The tests fill every core, and OpenBLAS's threads would spin while they wait for one.
    export OPENBLAS_NUM_THREADS=1
    # Hundreds of commands start, and each would compile the package anew where caching is off.
    export PYTHONDONTWRITEBYTECODE= PYTHONPYCACHEPREFIX=$1/bytecode
}

# Takes the groups of packages that are needed.
prepare() {
    mkdir -p "$build"
    # Commands in a pipe start together, and only one of them should build.
    exec 9>"$build/lock"
    flock 9
    install_groups "$@"
    local state
    state=$(source_state)
    if [[ $(cat "$build/module.done" 2>/dev/null) != "$state" ]]; then
        build_module
        printf '%s\n' "$state" >"$build/module.done"
    fi
    exec 9>&-
}
