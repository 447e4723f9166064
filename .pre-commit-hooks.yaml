- id: mergefix-verify
  name: mergefix verify
  description: Finds conflict markers and merge damage in what is staged. Needs mergefix on PATH.
  entry: mergefix verify --staged
  language: system
  # With no stages it would also run at prepare-commit-msg, which --no-verify does not skip.
  stages: [pre-commit, pre-merge-commit, manual]
  # The first version that knows the stages by these names.
  minimum_pre_commit_version: 3.2.0
  # A merge can lose a change in a file that is not staged as changed.
  pass_filenames: false
  always_run: true
