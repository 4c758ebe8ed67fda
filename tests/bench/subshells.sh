# Subshells that run only builtins, as configuration scripts have them.
field() { IFS=: read -r _ value <<END
$1
END
echo "$value"; }
i=0 count=0
while [ $((i += 1)) -le 1000 ]; do
    (limit=500 && [ "$i" -le "$limit" ]) && count=$((count + 1))
    folder=$(cd /usr/bin && pwd)
    value=$(eval field "name:\$i")
done
echo "$count $folder $value"
