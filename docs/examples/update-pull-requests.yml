# Copy to .github/workflows/, and put the owner and a commit of mergefix in place of OWNER and REF.
name: Update pull requests

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: write
  pull-requests: write

concurrency:
  group: update-pull-requests

jobs:
  list:
    runs-on: ubuntu-latest
    outputs:
      numbers: ${{ steps.list.outputs.numbers }}
    steps:
      - id: list
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
          BASE: ${{ github.ref_name }}
        # A matrix holds at most 256 jobs.
        run: |
          numbers=$(gh pr list --base "$BASE" --limit 256 --json number,isDraft --jq 'map(select(.isDraft | not).number) | tostring')
          echo "numbers=$numbers" >>"$GITHUB_OUTPUT"

  update:
    needs: list
    if: needs.list.outputs.numbers != '[]'
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      max-parallel: 8
      matrix:
        number: ${{ fromJSON(needs.list.outputs.numbers) }}
    steps:
      # The default token cannot push a merge that changes .github/workflows, and its pushes start no
      # workflows. For either, give `token:` here and to the Action below.
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      # Set up here whatever your lock files and checks need.
      - uses: OWNER/mergefix/.github/actions/sync@REF
        with:
          pull-request: ${{ matrix.number }}
