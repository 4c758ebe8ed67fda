# A bats suite. Its scripts ask for `env bash`, so the shell under test comes first in PATH under that name.
[ "${BASH_VERSION-}" ] || exit
cd "$DATA" || exit
for ((i = 0; i < 10; i++)); do
    printf '@test "case %d" {\n  run echo %d\n  [ "$output" = %d ]\n}\n' "$i" "$i" "$i"
done >suite.bats
PATH=${BASH%/*}:$PATH bats --tap suite.bats
