# A shunit2 suite with failing tests, under both of the shell's names.

cat > suite.sh << 'END'
oneTimeSetUp() { words='a b c'; }
setUp() { cd "$SHUNIT_TMPDIR" || return; }
testCounting() { set -- $words; assertEquals 3 $#; assertContains "$words" b; }
testFailing() { ${_ASSERT_EQUALS_} '"with a line number"' 1 2; assertNull "$words"; }
testConditions() { assertTrue '[ 1 -lt 2 ]'; assertFalse 'this one fails' '[ -d . ]'; }
testSkipping() { startSkipping; fail 'not seen'; }
. shunit2
END
for shell in bash sh; do
    $shell ./suite.sh
    echo "status $?"
done
