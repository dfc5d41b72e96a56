module.exports = {
  forbidden: [
    {
      name: 'no-cycles',
      severity: 'error',
      from: {},
      to: {circular: true, viaOnly: {dependencyTypesNot: ['type-only']}},
    },
    {
      name: 'stages-stay-apart',
      comment: 'The stages share run folders and nothing else.',
      severity: 'error',
      from: {path: '^src/(run|analyze|apply)/'},
      to: {path: '^src/(run|analyze|apply)/', pathNot: '^src/$1/'},
    },
    {
      name: 'apply-reaches-no-other-stage',
      comment: 'Not even through a shared module: what writes to the catalogue depends on approved folders alone.',
      severity: 'error',
      from: {path: '^src/(apply|openlibrary|sandbox)/|^src/commands/(apply|rollback|stage|sandbox)\\.ts'},
      to: {path: '^src/(run|analyze|review)/', reachable: true},
    },
    {
      name: 'core-and-kit-are-pure',
      severity: 'error',
      from: {path: '^src/(core|kit)/'},
      to: {pathNot: '^src/(core/|kit/|errors\\.ts)', dependencyTypesNot: ['type-only']},
    },
    {
      name: 'only-the-runner-classifies',
      severity: 'error',
      from: {path: '^src/(analyze|review|apply)/'},
      to: {path: '^src/(core/classifier|kit/rule-set|packs/instantiate)\\.ts', dependencyTypesNot: ['type-only']},
    },
    {
      name: 'analysis-stays-offline',
      severity: 'error',
      from: {path: '^src/(analyze|review)/'},
      to: {path: '^src/openlibrary/|node_modules/got/'},
    },
    {
      name: 'host-names-no-pack',
      severity: 'error',
      from: {path: '^src/'},
      to: {path: '^plugins/pack-|@tags-bot/pack-'},
    },
    {
      name: 'no-dev-dependencies',
      severity: 'error',
      from: {path: '^src/'},
      to: {dependencyTypes: ['npm-dev', 'npm-no-pkg'], dependencyTypesNot: ['type-only']},
    },
  ],
  options: {
    doNotFollow: {path: 'node_modules'},
    tsPreCompilationDeps: true,
    tsConfig: {fileName: 'tsconfig.json'},
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'default', 'types'],
    },
  },
}
