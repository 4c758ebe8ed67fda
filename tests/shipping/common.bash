# What the checks of the shipped files share. They need root, install what they use, and work in a temporary folder.

# shellcheck source=scripts/common.bash
source "$(dirname "${BASH_SOURCE[0]}")/../../scripts/common.bash"

export LIMPET_INSTALL=yes
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# expect WHAT WANTED GOT
expect() {
    [[ $3 == "$2" ]] || die "$1: wanted '$2', got '$3'"
    echo "ok: $1"
}
