# What the checks that run containers share. The containers have no network but loopback, and are removed at the end.

# shellcheck source=tests/shipping/common.bash
source "$(dirname "${BASH_SOURCE[0]}")/common.bash"
need_packages podman runc

engine() {
    podman --root "$work/storage" --runroot "$work/run" --runtime runc --storage-driver vfs "$@"
}
trap 'engine rm --all --force --time 0 > /dev/null; rm -rf "$work"' EXIT

# start NAME ARGUMENT...
start() {
    engine run --detach --network none --ulimit nofile=1024:1024 --ulimit nproc=1024:1024 --name "$@" > /dev/null
}

# has_logged NAME TEXT
has_logged() {
    [[ $(engine logs "$1" 2>&1) == *"$2"* ]]
}

# await NAME COMMAND...: waits until the command succeeds, and shows the container's log if it never does.
await() {
    local deadline=$((SECONDS + 120))
    until "${@:2}" &> /dev/null; do
        if ((SECONDS > deadline)) || [[ $(engine inspect --format '{{.State.Running}}' "$1") != true ]]; then
            engine logs "$1" >&2
            die "$1: gave up waiting for: ${*:2}"
        fi
        sleep 0.2
    done
}

status_of() {
    engine inspect --format '{{.State.ExitCode}}' "$1"
}
