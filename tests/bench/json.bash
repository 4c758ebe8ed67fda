# A recursive-descent JSON parser that walks its input a character at a time.
LC_ALL=C # In UTF-8 other shells take quadratic time, which tests/bench/scaling is for.
document='['
for ((n = 0; n < 150; n++)); do
    document+="{\"id\": $n, \"name\": \"item \\\"$n\\\"\", \"tags\": [\"a\", \"b\"], \"ok\": true, \"at\": {\"x\": -$n.5}},"
done
document+='null]'
typeset -A leaves

skip_space() { while [[ ${document:at:1} == ' ' ]]; do ((at += 1)); done; }
parse_string() {
    typeset character
    string=
    while character=${document:at+1:1}; ((at += 1)); [[ $character != '"' ]]; do
        [[ $character == \\ ]] && { ((at += 1)); character=${document:at:1}; }
        string+=$character
    done
    ((at += 1))
}
function parse_value {
    typeset where=$1 count=0 word=
    skip_space
    case ${document:at:1} in
        '{')
            until [[ ${document:at:1} == '}' ]]; do
                ((at += 1)); skip_space; parse_string; ((at += 1))
                parse_value "$where.$string"
            done
            ((at += 1)) ;;
        '[')
            until [[ ${document:at:1} == ']' ]]; do ((at += 1)); parse_value "$where.$count"; ((count += 1)); done
            ((at += 1)) ;;
        '"') parse_string; leaves[$where]=$string ;;
        *)
            while [[ ${document:at:1} == [a-z0-9.-] ]]; do word+=${document:at:1}; ((at += 1)); done
            leaves[$where]=$word ;;
    esac
}
for _ in 1 2 3 4; do at=0; parse_value root; done
echo "${#leaves[@]} ${leaves[root.42.name]} ${leaves[root.7.at.x]}"
