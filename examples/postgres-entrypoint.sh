#!/usr/bin/env bash
# Starts PostgreSQL as the user postgres. The first start makes the cluster, with POSTGRES_PASSWORD, and the database
# POSTGRES_DB, in which it runs the files of /etc/postgresql/init. Options alone are the server's.
set -euo pipefail

export PGDATA=${PGDATA:-/var/lib/postgresql/data} POSTGRES_DB=${POSTGRES_DB:-postgres}
export POSTGRES_MAX_CONNECTIONS=${POSTGRES_MAX_CONNECTIONS:-100}

sql() {
    psql --quiet --no-psqlrc --set ON_ERROR_STOP=1 "$@"
}

make_cluster() {
    initdb --auth-local=peer --auth-host=scram-sha-256 --encoding=UTF8 \
        --pwfile=<(printf '%s\n' "${POSTGRES_PASSWORD:?must be set for the first start}")
    sed -ri "s/^#?(listen_addresses)\s*=\s*\S+/\1 = '*'/" "$PGDATA/postgresql.conf"
    envsubst < /etc/postgresql/postgresql.conf.template >> "$PGDATA/postgresql.conf"
}

fill_database() {
    local file
    # No client from outside may see the database half made.
    pg_ctl --wait --options "-c listen_addresses=''" start
    [[ $POSTGRES_DB == postgres ]] || sql --set name="$POSTGRES_DB" <<< 'CREATE DATABASE :"name"'
    find /etc/postgresql/init -maxdepth 1 -name '*.sql' | sort | while read -r file; do
        echo "running $file"
        sql --dbname "$POSTGRES_DB" < "$file"
    done
    pg_ctl --wait --mode fast stop
}

[[ $# -gt 0 && $1 != -* ]] || set -- postgres "$@"

if [[ $1 == postgres ]]; then
    if [[ $(id -u) == 0 ]]; then
        mkdir -p "$PGDATA" /var/run/postgresql
        chmod 00700 "$PGDATA"
        chmod 03775 /var/run/postgresql
        find "$PGDATA" /var/run/postgresql ! -user postgres -exec chown --no-dereference postgres: {} +
        exec gosu postgres "$0" "$@"
    fi
    if [[ -z $(ls -A "$PGDATA") ]]; then
        make_cluster
        fill_database
    fi
fi
exec "$@"
