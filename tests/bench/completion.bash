# Loading bash-completion, and its largest completions.
shopt -s extglob progcomp
. /usr/share/bash-completion/bash_completion
for name in git tar ssh make; do . "/usr/share/bash-completion/completions/$name"; done
compgen -A function | wc -l
