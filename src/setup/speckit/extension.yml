schema_version: "1.0"

extension:
  id: "mergefix"
  name: "mergefix"
  version: "MERGEFIX_VERSION"
  description: "Predicts merge conflicts before implementation, and verifies the work after it"
  license: "MIT"

requires:
  speckit_version: ">=0.1.0"
  tools:
    - name: "mergefix"
      required: true

provides:
  commands:
    - name: "speckit.mergefix.predict"
      file: "commands/predict.md"
      description: "Predict conflicts with the deploy targets"
    - name: "speckit.mergefix.verify"
      file: "commands/verify.md"
      description: "Verify the work tree, run the checks and apply the automatic fixes"

hooks:
  before_implement:
    command: "speckit.mergefix.predict"
    optional: false
    description: "Predict conflicts before any code is written"
  after_implement:
    command: "speckit.mergefix.verify"
    optional: false
    description: "Verify and check the implementation"

tags: ["git", "merge", "conflicts"]
