- id: mergefix-verify
  name: mergefix verify
  description: Finds conflict markers and merge damage in what is staged. Needs mergefix on PATH.
  entry: mergefix verify --staged
  language: system
  # A merge can lose a change in a file that is not staged as changed.
  pass_filenames: false
  always_run: true
