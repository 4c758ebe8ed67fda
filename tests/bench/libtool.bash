# libtool, a script of 11,000 lines, working out the commands for a compilation and a link.
cd "$DATA" || exit
for _ in 1 2 3; do
    (set -- --dry-run --tag=CC --mode=compile cc -c demo.c && . ./libtool) || exit
    (set -- --dry-run --tag=CC --mode=link cc -o libdemo.la -rpath /usr/lib -lm && . ./libtool) || exit
done | cksum
