# Builtins with redirections, and here-documents.
i=0
while [ $((i += 1)) -le 4000 ]; do
    echo "entry $i" >>"$DATA/log"
    command -v cd >/dev/null 2>&1 && found=$i
    read -r first rest <<END
$i two three
END
done
: >"$DATA/log"
echo "$found $first $rest"
