/** From the top down. A folder may import only from the rows beneath its own. */
const LAYERS = [
  ['commands', 'index\\.ts'],
  ['cli'],
  ['approve'],
  ['run', 'analyze', 'review', 'apply'],
  ['sampling', 'sandbox', 'packs'],
  ['proposals', 'openlibrary'],
  ['input'],
  ['core', 'storage', 'threads'],
  ['kit', 'schemas'],
  ['messages'],
  ['errors\\.ts'],
]

const inSource = (names) => `^src/(${names.join('|')})(/|$)`
const forbid = (name, comment, from, to) => ({name, comment, severity: 'error', from, to})
const PAGE = '^src/review/page/'
const VALUES = {dependencyTypesNot: ['type-only']}

module.exports = {
  forbidden: [
    forbid('no-circle', 'Of types either.', {}, {circular: true}),
    {...forbid('no-circle-of-folders', '', {path: '^src/'}, {circular: true}), scope: 'folder'},
    ...LAYERS.map((row, at) =>
      forbid(
        'no-import-runs-up',
        '',
        {path: inSource(row)},
        {path: inSource(LAYERS.slice(0, at + 1).flat()), pathNot: '^src/$1(/|$)'},
      ),
    ),
    forbid('every-folder-has-a-layer', 'Add it to LAYERS.', {path: '^src/', pathNot: inSource(LAYERS.flat())}, {}),
    forbid('every-import-has-a-layer', 'Add it to LAYERS.', {}, {path: '^src/', pathNot: inSource(LAYERS.flat())}),
    forbid(
      'approve-builds-on-review-alone',
      'The other stages meet only in files.',
      {path: '^src/approve/'},
      {path: inSource(['run', 'analyze', 'apply'])},
    ),
    forbid(
      'apply-reaches-no-other-stage',
      'Not even through a shared module: what writes to the catalogue depends on approved folders alone.',
      {path: '^src/commands/(apply|rollback|verify|stage|sandbox|tags/sync)\\.ts'},
      {path: inSource(['run', 'analyze', 'review', 'approve']), reachable: true},
    ),
    forbid(
      'core-and-kit-are-pure',
      '',
      {path: '^src/(core|kit)/'},
      {pathNot: '^src/(core/|kit/|errors\\.ts)', ...VALUES},
    ),
    forbid(
      'only-the-runner-classifies',
      '',
      {path: inSource(['analyze', 'review', 'approve', 'apply', 'sampling', 'proposals'])},
      {path: '^src/(core/classifier|kit/rules/rule-set|packs/load/instantiate)\\.ts', ...VALUES},
    ),
    forbid(
      'analysis-stays-offline',
      'The command hands the review page its way to a server, if one is named.',
      {path: inSource(['analyze', 'review', 'approve', 'sampling'])},
      {path: '^src/openlibrary/|node_modules/got/'},
    ),
    forbid(
      'one-door-to-the-dump-scan',
      '',
      {pathNot: '^src/run/dump-scan/'},
      {path: '^src/run/dump-scan/', pathNot: '^src/run/dump-scan/index\\.ts'},
    ),
    forbid(
      'one-door-to-the-fast-reader',
      '',
      {pathNot: '^src/proposals/read/outline-reader\\.ts'},
      {path: '^src/proposals/read/fast-path\\.ts'},
    ),
    forbid('host-names-no-pack', '', {path: '^src/'}, {path: '^plugins/pack-|@tags-bot/pack-'}),
    forbid(
      'no-dev-dependencies',
      'The build puts Preact into the bundle of the review page.',
      {path: '^src/', pathNot: PAGE},
      {dependencyTypes: ['npm-dev', 'npm-no-pkg'], ...VALUES},
    ),
    forbid(
      'the-page-runs-in-a-browser',
      'Of the host it takes only types, and the wording of numbers.',
      {path: PAGE},
      {pathNot: `${PAGE}|^src/(messages/text|sampling/bounds|errors)\\.ts|node_modules/preact/`, ...VALUES},
    ),
    forbid('nothing-imports-the-page', 'It is not compiled with the host.', {pathNot: PAGE}, {path: PAGE}),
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
