name: mergefix sync
description: Merges a pull request's base branch into it, and pushes only if mergefix settles every conflict and the checks pass.

inputs:
  pull-request:
    description: The number of the pull request.
    required: true
  token:
    description: >-
      A token that may write contents and pull requests. The push itself uses the token of the
      checkout, and the default one cannot push a merge that changes .github/workflows.
    default: ${{ github.token }}

outputs:
  result:
    description: updated (or up to date already), needs-person, or skipped (a fork).
    value: ${{ steps.sync.outputs.result }}

runs:
  using: composite
  steps:
    - name: Build mergefix, unless it is on PATH
      shell: bash
      run: command -v mergefix || bash "$GITHUB_ACTION_PATH/build.sh"
    - name: Update the pull request
      id: sync
      shell: bash
      # Names reach the script only through the environment, so none can become shell text.
      env:
        PULL_REQUEST: ${{ inputs.pull-request }}
        GH_TOKEN: ${{ inputs.token }}
        GH_REPO: ${{ github.repository }}
      run: bash "$GITHUB_ACTION_PATH/sync.sh"
