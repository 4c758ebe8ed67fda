# What the scripts share. Sourcing this moves to the top of the project.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

die() {
    echo "${0##*/}: $*" >&2
    exit 1
}

# need_consent WHAT: comes before anything is installed. LIMPET_INSTALL decides, and by default only root consents.
need_consent() {
    local default=no
    ((EUID != 0)) || default=yes
    [[ ${LIMPET_INSTALL:-$default} == yes ]] || die "this needs $*. To have that installed, set LIMPET_INSTALL=yes"
    echo "${0##*/}: installing $*" >&2
}

# Installs those of the Debian packages that are missing, given consent.
need_packages() {
    local package missing=() as_root=()
    command -v dpkg-query > /dev/null || die "this needs Debian's packages: $*"
    for package; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2> /dev/null) == installed ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    need_consent "Debian's ${missing[*]}"
    ((EUID == 0)) || as_root=(sudo)
    # One unreachable source must not stop the others from serving.
    "${as_root[@]}" apt-get update -qq || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=600 "${missing[@]}"
}

# Sets the names that an architecture has in each tool. The default is the machine's own.
# shellcheck disable=SC2034
choose_architecture() {
    arch=${1:-$(uname -m)}
    case $arch in
        x86_64) target=x86_64-unknown-linux-musl debian_arch=amd64 oci_arch=amd64 qemu_arch=x86_64 ;;
        aarch64) target=aarch64-unknown-linux-musl debian_arch=arm64 oci_arch=arm64 qemu_arch=aarch64 ;;
        armv7 | armv7l) arch=armv7 target=armv7-unknown-linux-musleabihf debian_arch=armhf oci_arch=arm qemu_arch=arm ;;
        riscv64) target=riscv64gc-unknown-linux-musl debian_arch=riscv64 oci_arch=riscv64 qemu_arch=riscv64 ;;
        i686) target=i686-unknown-linux-musl debian_arch=i386 oci_arch=386 qemu_arch=i386 ;;
        *) die "unknown architecture '$arch'; choose x86_64, aarch64, armv7, riscv64 or i686" ;;
    esac
    binary=dist/$arch/limpet
}

# Runs the static binary of the chosen architecture, under emulation if it is foreign.
run_binary() {
    if [[ $(uname -m) == "$arch"* ]]; then
        "$binary" "$@"
    else
        need_packages qemu-user-static >&2
        "qemu-$qemu_arch-static" "$binary" "$@"
    fi
}

project_version() {
    sed -n '/^version = "\(.*\)"/{s//\1/p;q}' Cargo.toml
}

# The time to stamp on packaged files, so that one commit always gives the same bytes. In an archive of the sources,
# the files have the commit's time, and any repository around them is another's.
source_date() {
    echo "${SOURCE_DATE_EPOCH:-$(git --git-dir=.git log -1 --format=%ct 2> /dev/null || date -r Cargo.toml +%s)}"
}
