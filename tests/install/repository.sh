# A git repository of the tree as it is now, committed or not, for the routes that start from one.
source "$(dirname "$0")/common.sh"

rm -rf "$repository"
git init -q --bare -b main "$repository"
export GIT_DIR=$repository GIT_WORK_TREE=$MIDBF_SOURCE
cd "$MIDBF_SOURCE"
git add -A
git -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false \
  -c core.hooksPath=/dev/null commit -q -m "The tree under test"
