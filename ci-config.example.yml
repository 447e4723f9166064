# A mergefix policy that shows every key. Copy what you need to ci-config.yml at the root of
# your repository. All of it is optional; docs/policy.md is the reference.

mergefix_version: 1          # the format of this file

checks:                      # what --checks runs. true: the project's usual command
  typecheck: true
  lint: true
  test: cargo test --workspace
  build: false
  timeout: 30m               # for each check

auto_fix:                    # what `verify --fix` may mend
  ts2540_readonly_env: true
  eslint_autofix: true
  lock_file_conflicts: true  # the same switch as auto_resolve_lock_files; false in either turns it off

deploy_targets: [main, preview]

conflict_resolution:
  auto_resolve_lock_files: true
  auto_resolve_generated: true
  require_manual: [src/**/*.ts, src/**/*.tsx]   # always a person's decision
  allow_markers: [docs/git-tutorial.md]         # shows conflict markers on purpose
  accept_deletions: ["legacy/**"]               # here a deletion wins over the other side's changes
  default: auto                                 # for text files that nothing else claims

  rules:                     # the first that matches decides; globs read as in .gitignore
    - paths: ["docs/**", AUTHORS]
      strategy: union
    - paths: "*.properties"
      strategy: branch       # your own work, whether you merge or rebase
      scope: hunks           # only where the sides conflict; the default is the whole file
      reason: feature branches own their settings
    - paths: "*.xlf"
      strategy: regenerate
      start_from: ours       # what the file holds when the command starts
      run: dotnet msbuild /t:UpdateXlf   # a string goes to the shell; a list is an argument vector
      cwd: nearest:*.csproj  # default: the repository's root
      sources: "*.resx"      # wait while any of these is in conflict
      timeout: 5m
    - paths: "db/adr/*.md"
      strategy: renumber
    - paths: VERSION
      strategy: auto
      otherwise: branch      # the side to take in the hunks that the engine leaves

  on_change:                 # runs when the merge touches these paths, in conflict or not
    - paths: "src/grammar/**"
      run: [make, parser]
      outputs: ["src/parser/**"]

  engine:                    # switches for the rules in docs/rules.md
    - paths: "deploy/**"
      disable: [higher-version]
