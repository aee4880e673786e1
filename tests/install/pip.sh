# usage: pip.sh folder|git
source "$(dirname "$0")/common.sh"
reuse_objects
new_environment environment

if [[ $1 == folder ]]; then
  git clone -q "$repository" checkout
  cd checkout
  pip install .
  cd ..
  rm -rf checkout
else
  pip install "git+file://$repository"
fi
python "$examples/minimal.py"
