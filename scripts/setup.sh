# shellcheck shell=bash
# The set-up that scripts/quickstart, scripts/check and .ci/run share. Source it; do not run it.

source_folder=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cores=$(getconf _NPROCESSORS_ONLN)
cores=$((cores > 16 ? 16 : cores))

# Debian and Ubuntu packages: to build and plot, to test, and to lint.
build_packages=(gcc libc6-dev make autoconf automake libtool pkg-config libhdf5-dev libcerf-dev
    libopenblas-openmp-dev python3-h5py python3-matplotlib)
test_packages=("${build_packages[@]}" python3-pytest python3-xarray python3-netcdf4
    python3-h5netcdf python3-scipy python3-pip python3-venv hdf5-tools g++ gfortran groff-base
    iproute2 locales shellcheck strace)
# shellcheck disable=SC2034 # for .ci/run
ci_packages=("${test_packages[@]}" slurm-wlm munge openmpi-bin clang-format clang-tidy libomp-dev
    flake8 mypy libhdf5-openmpi-dev)

explain_modules() {
    cat >&2 <<'END'
On a cluster, load modules for a C compiler, HDF5, libcerf and a BLAS, and name any that
pkg-config does not know. This script passes its arguments to configure:
    scripts/quickstart --with-hdf5="$HDF5_ROOT" \
        CERF_CFLAGS="-I$CERF_ROOT/include" CERF_LIBS="-L$CERF_ROOT/lib -lcerf" \
        CBLAS_CFLAGS="-I$BLAS_ROOT/include" CBLAS_LIBS="-L$BLAS_ROOT/lib -lopenblas"
docs/install.md has more.
END
}

# Without root, this names what is missing and goes on, since modules may supply it.
install_packages() {
    local package missing=()
    command -v dpkg-query >/dev/null || return 0
    for package; do
        [ "$(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | sort | head -n 1)" = \
            installed ] || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    if [ "$(id -u)" -ne 0 ]; then
        printf 'These packages are missing, and installing them takes root:\n' >&2
        printf '    sudo apt-get install %s\n' "${missing[*]}" >&2
        explain_modules
        printf 'Trying the build without them.\n' >&2
        return 0
    fi
    printf 'Installing %s\n' "${missing[*]}" >&2
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends \
        -o Dpkg::Use-Pty=0 "${missing[@]}" >/dev/null
}

# Runs a command with its output in a log, and shows the end of the log if it fails.
logged() {
    local log=$1
    shift
    "$@" >"$log" 2>&1 && return 0
    tail -n 30 "$log" >&2
    printf '%s failed; its output is in %s\n' "$1" "$log" >&2
    return 1
}

# A digest of what is installed: the system's packages, the loaded modules, and the best Python,
# whose packages may have come from pip or conda.
installed_digest() {
    {
        dpkg-query -W -f '${binary:Package} ${Version} ${db:Status-Status}\n' 2>/dev/null || true
        printf '%s\n' "${LOADEDMODULES:-}" "${PKG_CONFIG_PATH:-}"
        "$source_folder/scripts/find-python"
    } | cksum
}

# configure_in FOLDER [ARGUMENT...] does nothing if that folder was configured with the same
# arguments, and nothing has been installed or removed since.
configure_in() {
    local folder=$1 wanted
    shift
    mkdir -p "$folder"
    [ -x "$source_folder/configure" ] ||
        logged "$folder/autoreconf.log" autoreconf -fi "$source_folder"
    wanted="with $*, on $(installed_digest)"
    if [ -f "$folder/Makefile" ] && [ "$(cat "$folder/arguments" 2>/dev/null)" = "$wanted" ]; then
        return 0
    fi
    printf 'Configuring in %s\n' "$folder" >&2
    rm -f "$folder/arguments"
    # A relative path, because Automake refuses a source folder with a blank in its name.
    local relative
    relative=$(realpath --relative-to="$folder" "$source_folder")
    (cd "$folder" && logged "$folder/configure.log" "$relative/configure" "$@")
    # What was built stays only if the settings came out the same.
    if ! cmp -s "$folder/Makefile" "$folder/Makefile.built"; then
        logged "$folder/clean.log" make -C "$folder" clean
        cp "$folder/Makefile" "$folder/Makefile.built"
    fi
    printf '%s\n' "$wanted" >"$folder/arguments"
}

build_in() {
    configure_in "$@"
    printf 'Building in %s\n' "$1" >&2
    logged "$1/make.log" make -C "$1" -j "$cores"
}
