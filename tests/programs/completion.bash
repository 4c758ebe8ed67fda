# Loads bash-completion with all its completions, prints every function, and asks for some completions.

# shellcheck source=/dev/null
{
    source /usr/share/bash-completion/bash_completion
    for file in /usr/share/bash-completion/completions/*; do
        source "$file"
    done
}
declare -f
complete -p | sort

# Completes the last of the words, as Tab would.
offer() {
    local specification
    COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMP_LINE=$* COMP_POINT=${#COMP_LINE} COMPREPLY=()
    specification=$(complete -p "$1")
    specification=${specification#*-F }
    "${specification%% *}" "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
    echo "$COMP_LINE:"
    printf '    %s\n' "${COMPREPLY[@]}" | sort
}

mkdir folder 'folder two'
touch archive.tar.gz notes.txt
printf 'all: first\nfirst:\nsecond:\n' > Makefile
offer cd fo
offer tar xzf ''
offer tar --ex
offer make ''
offer gzip -d a
offer kill -s TE
offer id roo
offer find . -ty
offer git chec
offer ls --col
