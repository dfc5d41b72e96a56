// Bundles the review page, with Preact in it, into the folder that its server reads.
import {readFileSync} from 'node:fs'
import {join} from 'node:path'

import {buildSync} from 'esbuild'

import {root} from './processes.js'

const preactLicence = readFileSync(join(root, 'node_modules/preact/LICENSE'), 'utf8')

buildSync({
  absWorkingDir: join(root, 'src/review/page'),
  entryPoints: ['index.html', 'icon.svg', 'main.tsx', 'main.css'],
  outdir: join(root, 'dist/review/page'),
  loader: {'.html': 'copy', '.svg': 'copy'},
  bundle: true,
  format: 'esm',
  target: 'es2022',
  footer: {js: `/*! This file includes Preact.\n\n${preactLicence}*/`},
})
