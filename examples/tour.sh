#!/usr/bin/env limpet
# shellcheck shell=bash
# Counts the words of a text, with nothing but the shell.
set -euo pipefail

declare -A count=()
while read -ra words; do
    for word in "${words[@],,}"; do
        [[ $word =~ [[:alpha:]]+ ]] && ((++count[${BASH_REMATCH[0]}]))
    done
done <<'END'
She sells sea shells by the sea shore.
The shells she sells are sea shells, for sure.
END

echo "Words that come more than twice, as Bash ${BASH_VERSINFO[0]}.${BASH_VERSINFO[1]} would count them:"
for word in "${!count[@]}"; do
    ((count[$word] < 3)) || printf '%8s  %d\n' "$word" "${count[$word]}"
done
