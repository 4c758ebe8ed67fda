# Checks the syntax of every shell script on the machine.

first_line='^#! ?(/usr)?/bin/(env )?(ba|da)?sh( |$)'
{
    # shellcheck disable=SC2016
    find /etc /usr /var/lib/dpkg/info -xdev -type f -perm -444 -size -2000k -perm /111 -print0 2> /dev/null |
        xargs -0 awk -v first_line="${first_line%\\b}( |$)" '$0 ~ first_line { print FILENAME } { nextfile }'
    find /etc /usr -xdev -type f -perm -444 \( -name '*.sh' -o -name '*.bash' \) 2> /dev/null
} | sort -u | while IFS= read -r script; do
    # Bash ends with status 0 after a syntax error inside [[ ]], so a message counts as a refusal too.
    if messages=$(bash -n "$script" 2>&1) && [[ -z $messages ]]; then
        echo "accepted $script"
    else
        printf 'refused %s\n%s\n' "$script" "$messages"
    fi
done
