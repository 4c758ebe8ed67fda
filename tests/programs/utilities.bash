# System utilities that are shell scripts.

printf 'one\ntwo words\nthree\n' | gzip > "it's.gz"
printf 'one\ntwo\n' | gzip > other.gz
zgrep -n -e 'two w' -e '^th' ./*.gz
zgrep -c missing other.gz
echo "status $?"
zdiff ./*.gz

ldd /bin/ls | sed 's/0x[0-9a-f]*//'
ldd ./other.gz ./missing
echo "status $?"

# The lines that tell the time are left out.
printf '%s\n' 99 7 1 1 1 | tzselect 2>&1 | grep -v 'is now'
printf '%s\n' 1 1 | tzselect -c +4852+00220 2>&1 | grep -v 'is now'
