# shellcheck shell=sh
# The Debian packages behind each job, and how the scripts install them. Source this file.

# The threaded OpenBLAS is the one that is safe to call from several threads.
BUILD_PACKAGES="gcc help2man libc6-dev meson ninja-build pkg-config libcminpack-dev libcurl4-openssl-dev
    libglib2.0-dev libgnutls28-dev libinih-dev libjansson-dev libjs-chart.js liblapacke-dev
    libmicrohttpd-dev libnats-dev libopenblas-pthread-dev libsqlite3-dev libuv1-dev tzdata zlib1g-dev"
DEMO_PACKAGES="curl"
CLUSTER_PACKAGES="curl mosquitto-clients nats-server"
TEST_PACKAGES="check chromium chromium-driver curl fonts-dejavu-core mosquitto-clients nats-server
    openssl python3-jsonschema python3-pytest python3-pytest-xdist python3-selenium time"
LINT_PACKAGES="clang-format clang-tidy eslint flake8 git mypy node-typescript shellcheck"
COVERAGE_PACKAGES="gcovr"
FUZZ_PACKAGES="clang libclang-rt-dev"
PEERS_PACKAGES="python3-venv"
INTEROP_PACKAGES="nginx-light prometheus"
PACKAGE_PACKAGES="build-essential debhelper git"
DEPLOY_PACKAGES="buildah lintian mmdebstrap strace systemd"
BENCH_PACKAGES="nginx-light time wrk"

# Debian's own Python, which sees the python3-* packages; the first on the path may not.
PYTHON=/usr/bin/python3
[ -x "$PYTHON" ] || PYTHON=python3

is_installed() {
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ]
}

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# need JOB...: installs what each job below lacks. Without apt, it lists the packages.
need() {
    wanted=
    for job; do
        case $job in
        build) wanted="$wanted $BUILD_PACKAGES" ;;
        demo) wanted="$wanted $DEMO_PACKAGES" ;;
        cluster) wanted="$wanted $CLUSTER_PACKAGES" ;;
        test) wanted="$wanted $TEST_PACKAGES" ;;
        lint) wanted="$wanted $LINT_PACKAGES" ;;
        coverage) wanted="$wanted $COVERAGE_PACKAGES" ;;
        fuzz) wanted="$wanted $FUZZ_PACKAGES" ;;
        peers) wanted="$wanted $PEERS_PACKAGES" ;;
        interop) wanted="$wanted $INTEROP_PACKAGES" ;;
        package) wanted="$wanted $PACKAGE_PACKAGES" ;;
        deploy) wanted="$wanted $DEPLOY_PACKAGES" ;;
        bench) wanted="$wanted $BENCH_PACKAGES" ;;
        esac
    done
    set --
    for package in $wanted; do
        is_installed "$package" || set -- "$@" "$package"
    done
    [ $# -gt 0 ] || return 0
    if ! command -v apt-get >/dev/null; then
        echo "There is no apt here. This needs your system's equivalents of: $*" >&2
        return 0
    fi
    if [ "$(id -u)" -ne 0 ] && ! command -v sudo >/dev/null; then
        echo "There is no sudo here. As root, run: apt-get install $*" >&2
        return 1
    fi
    echo "Installing $*" >&2
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

# build FOLDER [MESON OPTION]...: configures the folder if it is new, and compiles.
build() {
    folder=$1
    shift
    [ -f "$folder/build.ninja" ] || meson setup "$folder" "$@"
    meson compile -C "$folder"
}

# install_peers FOLDER LIST: makes a virtual environment with the packages that the file lists.
install_peers() {
    [ -x "$1/bin/pip" ] || "$PYTHON" -m venv "$1"
    "$1/bin/python" -m pip install --quiet -r "$2"
}
