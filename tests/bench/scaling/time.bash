# Usage: time.bash JOB SIZE, or no arguments for the list of jobs. Each should take time in proportion to SIZE.

repeated() { printf -v text '%*s' "$2" ''; text=${text// /$1}; }

job_append() { for ((i = 0; i < n; i++)); do s+="word$i "; done; }
job_append_posix() { for ((i = 0; i < n; i++)); do s="$s word$i"; done; }
job_walk_ascii() { repeated a "$n"; for ((i = 0; i < ${#text}; i++)); do c=${text:i:1}; done; }
job_walk_utf8() { repeated é "$n"; for ((i = 0; i < ${#text}; i++)); do c=${text:i:1}; done; }
job_grow_and_count() { while ((${#s} < n)); do s+=é; done; }
job_replace() { repeated banana/ $((n * 5)); s=${text//a/b}; }
job_trim() { repeated banana/ $((n * 5)); for _ in {1..20}; do s=${text##*/}${text%%x*}; done; }
job_fill_backwards() { for ((i = n; i > 0; i--)); do a[i]=x; done; }
job_fill_sparsely() { for ((i = 0; i < n; i++)); do a[i * 7919 % n * 1000]=x; done; }
job_empty_from_front() { for ((i = 0; i < n; i++)); do a+=(x); done; for ((i = 0; i < n; i++)); do unset 'a[i]'; done; }
job_table() { declare -A t; for ((i = 0; i < n; i++)); do t[k$i]=x; done; for k in "${!t[@]}"; do unset "t[$k]"; done; }
job_shift() { eval "set -- {1..$n}"; while (($#)); do s=$1; shift; done; }
job_variables() { for ((i = 0; i < n; i++)); do printf -v "v$i" x; done; }
job_long_line() { repeated 'word ' "$n"; eval ": $text"; read -ra a <<<"$text"; }

if (($#)); then n=$2 s=; "job_$1"; else compgen -A function job_ | cut -c5-; fi
