# Functions as larger scripts write them: locals, defaults, printf -v, arrays passed as arguments.
function pad { typeset text=$1 width=${2:-10}; printf -v padded '%-*s' "$width" "$text"; }
function join { typeset IFS=$1; shift; joined="$*"; }
function largest {
    typeset -i best=0 each
    for each in "$@"; do if [[ $each -gt $best ]]; then best=$each; fi; done
    result=$best
}
typeset -a numbers
total=0
for ((i = 0; i < 12000; i++)); do
    numbers=("$i" $((i * 7 % 100)) $((i % 13)) 5)
    largest "${numbers[@]}"
    join , "${numbers[@]}"
    pad "${joined%,*}" 20
    total=$((total + result + ${#padded}))
done
echo "$total $joined"
