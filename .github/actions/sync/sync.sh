#!/usr/bin/env bash
# Brings pull request $PULL_REQUEST up to date, in a full clone of its repository.
set -euo pipefail

[[ $PULL_REQUEST =~ ^[0-9]+$ ]] || { echo "pull-request must be a number" >&2; exit 2; }
facts=$(gh api "repos/{owner}/{repo}/pulls/$PULL_REQUEST" --jq '"\(.head.repo.full_name == .base.repo.full_name) \(.base.ref)"')
base=${facts#* }

# The checks run the pull request's code, and this job holds a token that can write.
if [ "${facts%% *}" != true ]; then
  echo "#$PULL_REQUEST comes from a fork, so it is left alone."
  echo "result=skipped" >>"$GITHUB_OUTPUT"
  exit 0
fi

git config user.name >/dev/null || git config user.name "github-actions[bot]"
git config user.email >/dev/null || git config user.email "41898282+github-actions[bot]@users.noreply.github.com"
git fetch --quiet origin "+refs/heads/$base:refs/remotes/origin/$base"

# The policy holds commands, so it comes from the base branch and never from the pull request.
status=0
mergefix sync --pr "$PULL_REQUEST" --config-ref "refs/remotes/origin/$base" \
  --commit --push --comment --abort-on-failure || status=$?
case $status in
  0) echo "result=updated" >>"$GITHUB_OUTPUT" ;;
  1)
    echo "::warning title=mergefix::Pull request #$PULL_REQUEST needs a person; the log says why."
    echo "result=needs-person" >>"$GITHUB_OUTPUT"
    ;;
  *) exit "$status" ;;
esac
