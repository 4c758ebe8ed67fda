# The parts of git that are shell scripts: filter-branch and submodule.

export GIT_{AUTHOR,COMMITTER}_NAME=test GIT_{AUTHOR,COMMITTER}_EMAIL=test@example.invalid
export GIT_{AUTHOR,COMMITTER}_DATE='2020-01-01T00:00:00Z' FILTER_BRANCH_SQUELCH_WARNING=1
git config --global init.defaultBranch main
git config --global protocol.file.allow always

for repository in library project; do
    git init -q "$repository"
    for name in one 'two words' secret; do
        echo "$name" > "$repository/$name"
        git -C "$repository" add .
        git -C "$repository" commit -qm "Add $name"
    done
done

cd project || exit
git tag first HEAD~
# The progress lines depend on the clock.
git filter-branch --tree-filter 'rm -f secret; mkdir -p sub; mv one sub' --msg-filter 'tr a-z A-Z' --prune-empty \
    --env-filter 'GIT_AUTHOR_NAME="another name"' --tag-name-filter cat -- --all | tr '\r' '\n' | grep -v '^Rewrite '
git log --format=fuller --stat --decorate

git submodule add "$HOME/library" 'third party'
git commit -qm 'Add the library'
git clone -q ../project ../copy
cd ../copy || exit
git submodule update --init --recursive
git submodule status
# shellcheck disable=SC2016
git submodule foreach 'echo "$name at $sha1"'
git submodule --no-such-option
git submodule deinit --all
