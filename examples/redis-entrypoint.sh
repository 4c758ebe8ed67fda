#!/usr/bin/env bash
# Starts Redis as the user redis, after handing it the working directory. Options alone are the server's.
set -euo pipefail

[[ $# -gt 0 && $1 != -* ]] || set -- redis-server "$@"

if [[ $1 == redis-server && $(id -u) == 0 ]]; then
    find . ! -user redis -exec chown --no-dereference redis: {} +
    exec gosu redis "$0" "$@"
fi

umask 077
exec "$@"
