# A bats suite with passing, failing and skipped tests. Its stack traces depend on DEBUG and ERR traps.

cat > helper.bash << 'END'
must_be_even() { (($1 % 2 == 0)); }
END
cat > suite.bats << 'END'
bats_require_minimum_version 1.5.0
load helper
setup_file() { export SHARED=once; }
setup() { count=3; }
teardown() { echo "tearing down $BATS_TEST_NUMBER"; }

@test "run keeps the status and the lines" {
    run -3 bash -c 'echo one; echo two >&2; exit 3'
    [ "${lines[1]}" = two ]
    [ "$SHARED" = once ]
}
@test "a helper fails" {
    echo "count is $count"
    must_be_even "$count"
}
@test "a pipeline fails, with 'quotes' and \$ in the name" {
    echo a | grep b
}
@test "a missing command" {
    no_such_command
}
@test "skipped" {
    skip "not today"
}
END
bats --count suite.bats
bats --tap suite.bats
bats --tap --trace --filter helper suite.bats
TERM=xterm bats --pretty suite.bats
echo "status $?"
