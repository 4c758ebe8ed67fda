# Usage: memory.bash JOB SIZE, or no arguments for the list of jobs. None should need more memory as SIZE grows.

job_names() { for ((i = 0; i < n; i++)); do eval "v$i=x; unset v$i"; done; }
job_functions() { for ((i = 0; i < n; i++)); do eval "f$i() { :; }; f$i; unset -f f$i"; done; }
job_patterns() { for ((i = 0; i < n; i++)); do [[ x == *$i* || x =~ ^$i+$ ]]; done; }
job_background() { for ((i = 0; i < n / 10; i++)); do : & done; }

if (($#)); then n=$2; "job_$1"; true; else compgen -A function job_ | cut -c5-; fi
