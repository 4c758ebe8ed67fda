#!/usr/bin/env bash
# Fills in /etc/nginx/templates/*.template from the NGINX_ variables, and starts nginx as the user nginx.
set -euo pipefail

(($#)) || set -- nginx -g 'daemon off;'

export NGINX_PORT=${NGINX_PORT:-8080} NGINX_HOST=${NGINX_HOST:-$(hostname)} NGINX_WORKERS=${NGINX_WORKERS:-$(nproc)}

# Only these are replaced, so nginx's own variables stay.
variables=$(awk 'BEGIN { for (name in ENVIRON) if (name ~ /^NGINX_/) printf "${%s} ", name }')
find /etc/nginx/templates -follow -type f -name '*.template' | sort -V | while read -r template; do
    output=/etc/nginx/$(basename "$template" .template)
    echo "writing $output"
    envsubst "$variables" < "$template" > "$output"
done

if [[ $(id -u) == 0 ]]; then
    mkdir -p /var/lib/nginx /run/nginx
    find /var/lib/nginx /run/nginx ! -user nginx -exec chown --no-dereference nginx: {} +
    exec gosu nginx "$@"
fi
exec "$@"
