#!/usr/bin/env bash
# Usage: push_notebooks.sh SITE REMOTE
# Replace the branch published-notebooks with the built site's chapters, for Colab to open.
set -euo pipefail

branch=$(mktemp -d)
trap 'rm -rf "$branch"' EXIT
mkdir "$branch/book"
cp "$1"/_sources/book/*.ipynb "$branch/book"
git -C "$branch" init --quiet
git -C "$branch" add book
git -C "$branch" -c user.name="Book workflow" -c user.email="" \
    commit --quiet --message "Publish the chapters"
git -C "$branch" push --quiet --force "$2" HEAD:refs/heads/published-notebooks
