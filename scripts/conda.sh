# Dependencies from conda-forge, which need no root. scripts/setup.sh loads this file.

# Takes a group, and prints its packages. Those of the group "build" are in environment.yml.
conda_packages() {
    case $1 in
    build) sed -n '/^dependencies:/,$ s/^  - //p' "$root/environment.yml" ;;
    test) [[ $(uname) != Linux ]] || echo xorg-xvfb-server xdotool ;;
    esac
}

conda_has() { compgen -G "$1/conda-meta/$2-[0-9]*.json" >/dev/null; }
has_gnuradio() { [[ $1 ]] && conda_has "$1" gnuradio-core; }

# Prints a program that manages environments. Where `conda` is a shell function, a variable names it.
conda_program() {
    local name
    for name in micromamba mamba "${MAMBA_EXE:-}" conda "${CONDA_EXE:-}"; do
        [[ $name ]] && type -P "$name" && return
    done
    return 1
}

# Takes the reason why the system's packages will not do.
require_conda_program() {
    conda_program >/dev/null && return
    say "$1, and there is no conda, mamba or micromamba to get it without root."
    fail "install Miniforge from https://conda-forge.org/download, open a new terminal, and try again."
}

# Takes "create" or "install", and packages.
run_conda() {
    quietly "$(conda_program)" "$1" --yes --prefix "$conda_env" --override-channels \
        --channel conda-forge "${@:2}"
}

# Takes the reason why the system's packages will not do.
create_conda_env() {
    require_conda_program "$1"
    say "$1."
    say "making a conda environment in $conda_env instead: it downloads about 0.8 GB, and takes 4 GB"
    rm -rf "$conda_env"
    (set -f && run_conda create $(conda_packages build))
    touch "$build/conda.done"
}

# Adds only the packages that are missing, and leaves the versions of the others alone.
install_conda_group() {
    case $1 in
    build | device | test) ;;
    *) require_debian_packages $(debian_packages "$1") ;;
    esac
    local spec missing=
    for spec in $(conda_packages "$1"); do
        conda_has "$conda_env" "${spec%%[<=>]*}" || missing="$missing $spec"
    done
    [[ $missing ]] || return 0
    require_conda_program "the environment $conda_env lacks$missing"
    say "adding to the conda environment $conda_env:$missing"
    (set -f && run_conda install --freeze-installed $missing)
}

# The packages' own scripts tell the compiler, CMake and GTK where their files are.
activate_conda_env() {
    export CONDA_PREFIX=$conda_env PATH=$conda_env/bin:$PATH
    local script
    set +eu
    for script in "$conda_env"/etc/conda/activate.d/*.sh; do
        source "$script" >/dev/null
    done
    set -eu
}
