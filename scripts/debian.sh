# Dependencies from the packages of Debian or Ubuntu. scripts/setup.sh loads this file.

# Takes groups, and prints their packages.
debian_packages() {
    local group
    for group; do
        case $group in
        build) echo g++ cmake ninja-build pkg-config gnuradio gnuradio-dev libhwy-dev pybind11-dev \
            python3-dev python3-venv python3-numpy python3-scipy python3-matplotlib python3-tqdm \
            python3-soundfile gir1.2-gtk-3.0 ;;
        device) echo libuhd-dev ;;
        test) echo xvfb xdotool fonts-dejavu-core iproute2 ;;
        lint) echo clang-format clang-tidy ;;
        package) echo dpkg-dev file git ;;
        fuzz) echo clang libclang-rt-dev ;;
        libcxx) echo clang libc++-dev libc++abi-dev ;;
        neon) echo g++-aarch64-linux-gnu qemu-user ;;
        esac
    done
}

is_debian() { type dpkg-query apt-get >/dev/null 2>&1; }

# sudo reports a user without rights to the administrator, so it is not tried blindly.
may_use_sudo() {
    type sudo >/dev/null 2>&1 || return
    [[ " $(id -Gn) " =~ \ (sudo|admin|wheel)\  ]] || sudo -n -l >/dev/null 2>&1
}

# Takes a package, the oldest version that will do, and its name for people.
is_new_enough() {
    local offered
    offered=$(LC_ALL=C apt-cache policy "$1" | sed -n 's/^ *Candidate: //p')
    [[ $offered == *[0-9]* ]] || offered=none
    # The epoch, before a colon, says nothing of the program's own version.
    [[ $offered != none ]] && dpkg --compare-versions "${offered#*:}" ge "$2~" && return
    obstacle="gr-pmod3d needs $3 $2 or later, and this system offers $offered"
    return 1
}

are_new_enough() {
    [[ " $* " == *" gnuradio "* ]] || return 0
    is_new_enough libhwy-dev 1.0 Highway && is_new_enough gnuradio 3.10 "GNU Radio"
}

# Installs those of the packages that are missing. If it cannot, it fails and sets `obstacle`.
try_debian_packages() {
    obstacle="this system lacks GNU Radio 3.10, Highway 1.0 or the tools to build with them"
    is_debian || return
    local name missing= as_root=
    for name; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$name" 2>/dev/null) == installed* ]] ||
            missing="$missing $name"
    done
    if [[ -z $missing ]]; then
        are_new_enough "$@"
        return
    fi
    if [[ $(id -u) != 0 ]]; then
        obstacle="only root can install what this system lacks (apt-get install$missing)"
        may_use_sudo || return
        say "some system packages are missing, so sudo may ask for your password"
        sudo true || return
        as_root=sudo
    fi
    # One stale source fails the update, yet the install may well succeed.
    $as_root apt-get update >"$build/last.log" 2>&1 || say "apt-get update reported errors"
    are_new_enough "$@" || return
    say "installing the missing system packages:$missing"
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
        $missing >"$build/apt.log" 2>&1 && return
    obstacle="apt-get could not install the missing packages (see $build/apt.log)"
    return 1
}

require_debian_packages() { try_debian_packages "$@" || fail "$obstacle"; }
